"""What the fit and its results do differently in each geometry."""
