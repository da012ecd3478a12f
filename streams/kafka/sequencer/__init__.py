"""Merges the raw partitions, and writes each message to the partition of its link."""
