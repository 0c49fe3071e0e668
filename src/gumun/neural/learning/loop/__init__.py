"""The training loop on Lightning: batches, steps, schedules and checkpoints."""
