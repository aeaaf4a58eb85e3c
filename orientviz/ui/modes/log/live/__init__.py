"""A live source in Log mode."""
