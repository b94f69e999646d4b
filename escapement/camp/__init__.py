"""Serving tablets from a camp's laptop: its addresses, certificates, TLS and connect page."""
