"""The Monte Carlo engine and its statistics."""
