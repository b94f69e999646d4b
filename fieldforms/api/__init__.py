"""The REST API of the forms."""
