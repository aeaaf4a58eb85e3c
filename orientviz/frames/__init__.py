"""Axis conventions."""
