"""Radiation patterns: their models, transforms and metrics. Knows no files and no network."""
