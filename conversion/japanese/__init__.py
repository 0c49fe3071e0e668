"""Japanese treebanks, for the transfer experiments."""
