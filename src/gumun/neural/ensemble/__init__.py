"""Several neural models as one: their probabilities are averaged for every head, and decoded once."""
