"""What an attempt to trade does: hits, amendments, fills and refusals."""
