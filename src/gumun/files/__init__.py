"""The one way to find the files of a folder, and the one way to write."""
