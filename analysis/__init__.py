"""Estimates from field rows. Importing this package loads neither Django nor pandas."""
