"""Reading and writing the forms as files."""
