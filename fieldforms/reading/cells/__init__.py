"""What the text of one cell means: a date, a number, a sex, a site."""
