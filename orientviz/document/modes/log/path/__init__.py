"""Where a track goes: its route, thinned once, and what is drawn of it at the cursor."""
