"""Layouts as data: where the sites, arrays and cells are."""
