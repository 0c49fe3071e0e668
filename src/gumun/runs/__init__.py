"""The run folder, which experiments write and reports read."""
