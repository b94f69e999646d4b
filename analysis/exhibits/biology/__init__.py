"""Exhibits of ages, sexes, lengths, eggs and coded wire tags."""
