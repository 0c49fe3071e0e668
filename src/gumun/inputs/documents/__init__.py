"""The files of word processors, and PDF."""
