"""How rotations are written: forms, numbers as text, and reading them back."""
