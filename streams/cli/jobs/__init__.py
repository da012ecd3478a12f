"""What several commands share: where a job reads, and where it writes."""
