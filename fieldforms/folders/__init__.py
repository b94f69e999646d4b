"""The season folder, which is also the core of an archive: reading it, and storing it."""
