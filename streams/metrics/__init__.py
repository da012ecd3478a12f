"""What the service tells its operators: Prometheus metrics, health probes and logs."""
