"""Reads users' files as passages of plain text, each with its place in the file."""
