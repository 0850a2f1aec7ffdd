"""From a user's file to numbers: decoding, number syntax, tables and workbooks."""
