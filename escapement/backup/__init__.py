"""Backups: the whole installation in one file, for either database and any later release.

A backup is a zip of backup.json and one file of JSON lines for each table. It records which
migrations had been applied, and both ends take their models from those and not from the code.
"""
