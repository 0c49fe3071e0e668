_target_: gumun.neural.heads.boundaries.BoundaryHead
weight: 1.0
size: 96
# A missing space is restored only above this probability.
spacing_threshold: 0.995
# A sentence with no closing mark ends only above this probability.
end_threshold: 0.7
