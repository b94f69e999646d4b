"""Exhibits of the estimates, and of the evidence for and against them."""
