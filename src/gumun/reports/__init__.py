"""Pages and tables: of trees, of a system's errors, of runs, and beside the papers'."""
