"""What crews record: projects, seasons, forms, checks and the sync route."""
