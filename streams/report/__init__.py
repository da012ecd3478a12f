"""Answers for people: the desk report, and the trace of one dialog."""
