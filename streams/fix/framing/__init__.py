"""Finds where each message begins and ends, and reads its header. Knows no dictionary."""
