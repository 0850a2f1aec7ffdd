"""Where a table's numbers are, what they are named, and what each column is."""
