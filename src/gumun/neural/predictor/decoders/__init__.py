"""From the scores of a network to the analysis. Both engines use these, so nothing here imports torch."""
