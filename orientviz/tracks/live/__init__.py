"""Attitudes as they arrive."""
