"""Find the table in a sheet, map its columns, and pick out its lines of data."""
