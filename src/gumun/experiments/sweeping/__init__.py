"""Many runs from one command: grids, searches, the GPUs that they share, and their summaries."""
