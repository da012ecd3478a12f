"""Finding what a message is about. Nothing here changes state."""
