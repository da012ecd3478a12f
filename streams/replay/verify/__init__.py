"""Compares a replay with what the service published."""
