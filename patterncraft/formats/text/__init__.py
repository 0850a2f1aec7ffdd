"""From a user's file to numbers: decoding, number syntax, tables, workbooks and arrays."""
