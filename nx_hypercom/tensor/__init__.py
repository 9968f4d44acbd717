"""Boolean tensor clustering: grouping snapshots and layers by shared patterns."""
