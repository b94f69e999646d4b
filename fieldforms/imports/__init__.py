"""Importing a file in the browser: a draft, its preview, and then all of it or nothing."""
