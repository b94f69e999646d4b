"""Pages for people, projects, protocols, entry and review."""
