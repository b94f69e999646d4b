"""How far an estimate can be trusted, and where it stands against the goal."""
