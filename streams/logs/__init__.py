"""FIX logs in files, read as one stream of messages."""

from streams.logs.entries import Entry, Tally
from streams.logs.merge import read_batches, read_logs

__all__ = ["Entry", "Tally", "read_batches", "read_logs"]
