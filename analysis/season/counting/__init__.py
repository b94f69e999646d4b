"""From rows to fish: which count as M, C and R, and in which size class."""
