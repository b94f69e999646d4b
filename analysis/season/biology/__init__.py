"""What the run was made of: ages, sexes, lengths, eggs, wire tags and timing."""
