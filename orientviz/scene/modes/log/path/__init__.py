"""The path view: the vehicle on its track, over a grid."""
