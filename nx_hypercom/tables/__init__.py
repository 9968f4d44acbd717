"""One Table for files and frames alike, and the one place that gives its columns their roles."""
