"""Parse a sheet's lines into the rows of a form, starting from `reader.read_sheet`."""
