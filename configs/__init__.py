"""Hydra configs, installed with the package so that they work outside a checkout."""

from omegaconf import OmegaConf

OmegaConf.register_new_resolver("gumun.is_null", lambda value: value is None, replace=True)
