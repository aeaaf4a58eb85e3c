"""Why two tracks of one motion disagree."""
