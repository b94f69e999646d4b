"""What the season's pages say in words, and what a leader decides on them."""
