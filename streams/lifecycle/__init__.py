"""The core: messages and ticks in, events and state changes out. No I/O and no clock."""
