"""Estimators of the number of fish, one method a file."""
