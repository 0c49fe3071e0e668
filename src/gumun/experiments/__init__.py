"""Train and evaluate from a config."""
