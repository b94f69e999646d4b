"""The demo: its seasons, past years and users, and the control that advances its live season."""
