"""Avro schemas made from the dictionary, the writer, and the wire formats."""
