"""What happened to the vehicle, from its track with its setpoint, motors, height and events."""
