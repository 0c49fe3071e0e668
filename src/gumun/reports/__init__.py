"""HTML reports, the dashboard and tree drawings."""
