"""Attitude over time: reading it, checking it and comparing it."""
