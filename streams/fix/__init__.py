"""Framing, dictionary and parsing. Knows nothing of Avro or Kafka."""
