"""Django forms for the office pages. The field forms themselves are in `models`."""
