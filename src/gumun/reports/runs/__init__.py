"""Pages over run folders: the report of one run, and the dashboard over many."""
