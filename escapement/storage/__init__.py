"""Safe reads of the whole database, and safe writes of whole files."""
