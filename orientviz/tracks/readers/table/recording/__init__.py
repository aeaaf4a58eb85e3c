"""What a table holds beside its attitudes: channels, events and positions."""
