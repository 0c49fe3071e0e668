"""One encoder with the task heads that a config lists."""
