"""From words to the numbers that a network reads. Both engines use these, so nothing here imports torch."""
