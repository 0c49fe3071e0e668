_target_: gumun.neural.heads.boundaries.BoundaryHead
weight: 1.0
size: 96
# Above this probability a missing space is restored, even in a short stretch and without a spacing table.
spacing_threshold: 0.995
# A sentence with no closing mark ends only above this probability.
end_threshold: 0.7
