"""The parts of notations: blocks of lines, leaves, spacing and comments."""
