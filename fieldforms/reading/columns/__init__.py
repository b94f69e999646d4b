"""What a column is, from its heading and its values."""
