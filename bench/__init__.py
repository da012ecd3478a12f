"""Benchmarks. `make bench` runs them all, and `make bench ARGS="decode --help"` one."""
