"""The toolkit: tables and charts as data, and their SVG and PNG. It knows no fish."""
