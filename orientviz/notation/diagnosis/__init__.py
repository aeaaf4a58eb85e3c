"""Why two rotations that should agree do not."""
