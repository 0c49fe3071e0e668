"""Task heads: each learns one kind of annotation from an encoding."""
