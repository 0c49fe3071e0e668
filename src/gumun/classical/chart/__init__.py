"""The unification-based dependency chart parser of Park, Kwon and Yoon: every projective reading of a sentence."""
