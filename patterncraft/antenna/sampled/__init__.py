"""Patterns given by samples: principal cuts, spheres, and the sphere from two cuts."""
