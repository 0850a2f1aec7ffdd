"""Matplotlib figures of patterns and results."""
