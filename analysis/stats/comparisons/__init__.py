"""Hypothesis tests: of selectivity, of consistency, and between estimates."""
