"""What can be measured on a pattern: its metrics, its lobes and the lossless check."""
