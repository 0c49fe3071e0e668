"""KLUE-DP."""
