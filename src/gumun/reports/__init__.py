"""Pages and tables that show trees, a system's errors, runs, and our figures beside those of the papers."""
