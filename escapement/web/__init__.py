"""Site-wide HTTP handling: middleware, error pages and the health check."""
