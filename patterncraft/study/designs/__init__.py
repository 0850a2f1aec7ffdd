"""From what a study lists to the patterns that stand on the arrays."""
