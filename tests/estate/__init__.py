"""The service beside real neighbours. These are too slow for CI: `make estate` runs them."""
