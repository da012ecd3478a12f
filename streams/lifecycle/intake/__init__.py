"""What happens to a message before the rules see it: it may be a duplicate, or early."""
