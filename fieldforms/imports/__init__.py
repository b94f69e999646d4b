"""Importing: a draft, the plan of what it would change, and then all of it or nothing."""
