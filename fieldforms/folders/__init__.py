"""Read and store a season folder, which is also the core of an archive."""
