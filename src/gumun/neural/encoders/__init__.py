"""Encoders: sentences in, a vector for each character and word out."""
