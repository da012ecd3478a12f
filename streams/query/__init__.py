"""What a person asks of a replay: which period, whose records, and in which time zone."""
