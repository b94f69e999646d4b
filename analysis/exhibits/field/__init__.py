"""Exhibits of the fieldwork: effort, catches, surveys and lists of fish."""
