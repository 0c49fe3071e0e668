"""Hydra configs, installed with the package so that they work outside a checkout."""

from omegaconf import DictConfig, OmegaConf


def _if_gsd(data: DictConfig, value: object) -> object:
    """For a default that names GSD, which only some data has."""
    return value if data.get("name") == "gsd" or data.get("_target_") == "gumun.corpora.ready.ready" else None


OmegaConf.register_new_resolver("gumun.if_gsd", _if_gsd, replace=True)
OmegaConf.register_new_resolver("gumun.is_null", lambda value: value is None, replace=True)
