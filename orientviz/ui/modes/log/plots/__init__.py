"""The stack of plots, and the strips of modes and events along a log."""
