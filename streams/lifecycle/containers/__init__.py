"""Data structures that know nothing of FIX: chains, indexes, timers and a set of digests."""
