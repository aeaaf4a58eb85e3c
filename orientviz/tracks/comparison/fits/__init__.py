"""Finding the delay, the world frame, the mounting and any bias between two tracks."""
