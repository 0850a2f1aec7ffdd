"""Measured tables, for which there is no standard: pairs, side-by-side cuts, long tables, matrices.

One rule runs through the reader. Everything in a file is either understood or not, and where
what is not understood could change the pattern, it raises an `AmbiguityError` with the answers.

`labels` reads names by the `vocabulary`, `layout` says what each column is, and `series` takes the
table apart into levels against angles. `repeats`, `selection` and `candidates` pick those that
make the pattern, `angles`, `scale` and `decibels` work out their units, and `cuts` or `spheres`
builds it. `table` runs these steps.
"""
