"""The Triplet/Quadruplet Model and the Distance Model of Kanayama et al. (2014)."""
