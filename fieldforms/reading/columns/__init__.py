"""Work out what a column holds, from the words of its heading and from its values."""
