"""The formats of radio-planning tools, one module a format."""

READERS = ("msi", "nsma", "basta", "atoll", "edx", "splat", "radio_mobile")
