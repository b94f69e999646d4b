"""Where the table is in a sheet, and which of its lines are data."""
