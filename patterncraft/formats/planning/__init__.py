"""The formats of radio-planning tools, one module a format."""
