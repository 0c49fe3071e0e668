"""The papers' statistical and symbolic systems, a package each."""
