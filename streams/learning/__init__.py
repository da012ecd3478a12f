"""Works out from a log which settings it needs, and proves each by replaying a sample."""
