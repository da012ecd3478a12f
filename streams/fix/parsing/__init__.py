"""From the bytes of one message to its fields and groups, with a warning for each flaw."""
