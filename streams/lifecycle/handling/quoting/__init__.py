"""What a dealer's prices do: quotes, mass quotes, market data and cancels."""
