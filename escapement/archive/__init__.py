"""The season archive: a zip that a person can use in thirty years without this program."""
