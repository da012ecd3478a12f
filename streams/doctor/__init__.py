"""Checks of a cluster, a registry and the raw traffic, which disturb no running service."""
