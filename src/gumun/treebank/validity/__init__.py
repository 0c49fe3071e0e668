"""What makes a tree valid UD, stated so that a search can tell which decisions a fault rests on."""
