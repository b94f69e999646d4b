"""Database plumbing: bulk inserts, batched queries, and the queue for writes."""
