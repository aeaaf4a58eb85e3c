"""What a bag holds beside its attitudes: channels, events and the kind of vehicle."""
