"""The drawing toolkit: tables and charts as data, and their SVG and PNG renderers."""
