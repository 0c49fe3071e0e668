"""Tree algorithms: scores in, structures out."""
