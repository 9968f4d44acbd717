"""A file for each format that is more than a table."""
