"""What is published: events, outcomes and dead letters."""
