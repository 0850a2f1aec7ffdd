"""Sweeps and searches over a model's parameters."""
