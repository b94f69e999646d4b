"""The text of a season's pages, and the form on which a leader tries decisions."""
