"""FIX quote traffic, decoded to Avro and joined into lifecycle events."""
