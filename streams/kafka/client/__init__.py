"""The Kafka client as the service uses it: configuration, reading, transactions, errors."""
