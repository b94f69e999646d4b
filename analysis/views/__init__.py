"""Pages that show estimates."""
