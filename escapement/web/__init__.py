"""What every request meets: middleware, error pages and the health check."""
