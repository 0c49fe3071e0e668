"""Hydra configs, installed with the package so that they work outside a checkout."""
