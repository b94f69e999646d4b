"""The project: settings, routes, commands, archives and backups."""
