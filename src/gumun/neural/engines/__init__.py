"""What runs a network: arrays in, scores out, and nothing else."""
