"""The next season: its forecast, and the effort that it needs."""
