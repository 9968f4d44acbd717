"""What every method runs on: compilation, seeds, threads, progress and checks."""
