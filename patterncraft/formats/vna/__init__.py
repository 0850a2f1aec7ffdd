"""Measurements from a vector network analyser."""
