"""The raw partitions as one ordered log, and the by-link records that hold it. No I/O."""
