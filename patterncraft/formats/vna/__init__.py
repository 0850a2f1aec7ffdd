"""Measurements from a vector network analyser."""

READERS = ("touchstone",)
