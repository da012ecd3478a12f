"""Events in, outcomes out. The lifecycle does not know that this package exists."""
