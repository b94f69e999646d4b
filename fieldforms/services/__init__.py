"""What people do in the office: start seasons, review rows, track samples, sign in."""
