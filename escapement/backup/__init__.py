"""The whole installation as one file, which restores on either database and in later releases.

A backup is a zip of backup.json and one file of JSON lines for each table. It records which
migrations had been applied, and both ends take their models from those and not from the code.
"""
