"""Our figures in the form of the papers' tables, and the papers' own beside them."""
