"""What can be measured on a pattern: its metrics, its peak and the lossless check."""
