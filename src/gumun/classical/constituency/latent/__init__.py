"""Latent annotations by split, merge and smooth (Chung et al. §4.2, after Petrov et al. 2006)."""
