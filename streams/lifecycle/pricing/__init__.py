"""Levels: the numbers that dealers compete on, which side was taken, and which way is better."""
