"""Tables as files: CSV, TSV and workbooks, to a grid of text and from rows."""
