"""Tables and charts, defined once as data for the pages and the Word report to draw."""
