"""Read CSV, TSV and workbook files into grids of text, and write tables to them."""
