"""`python -m streams` is the `quote-streams` command."""

from streams.cli import main

main()
