"""Training: the data on its way in, the loop, and what a run keeps."""
