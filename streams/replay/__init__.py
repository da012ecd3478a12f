"""Bounded jobs over the raw topic, and where their results go."""
