"""Decoding of files, Hangul, and normalisation that keeps offsets."""
