"""The four linked panels."""
