"""What the tests stand on: real brokers, outside tools and child processes."""
