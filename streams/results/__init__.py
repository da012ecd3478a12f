"""Events in, outcomes and trades out. The lifecycle does not know that this package exists."""
