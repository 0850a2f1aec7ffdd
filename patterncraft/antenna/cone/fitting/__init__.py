"""Fitting a cone's unknown dimensions to the cuts of prototypes."""
