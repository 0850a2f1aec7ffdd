"""From samples at theta and phi, whatever their format, to a pattern."""
