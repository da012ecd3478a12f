"""The service on Kafka: sequencer, worker, changelog and topics."""
