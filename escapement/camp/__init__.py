"""A laptop that serves tablets by itself: its addresses, its certificates, and the way in."""
