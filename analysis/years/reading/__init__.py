"""The parser for a table of past years, however it was typed. It stores nothing.

`figures` is the entry point. `lines` finds the rows of data, `headings` identifies the columns,
and `cells` parses the values.
"""
