"""Runs a pipeline for each partition, and commits its output and state together."""
