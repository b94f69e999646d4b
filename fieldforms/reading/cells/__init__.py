"""Parsers for the text of one cell: a date, a number, a sex, a site."""
