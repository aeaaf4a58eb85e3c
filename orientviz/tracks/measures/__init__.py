"""Figures that describe a span of a track: its spectrum, and how it follows a second track."""
