"""Tables, timelines and summaries for a terminal."""
