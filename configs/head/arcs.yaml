_target_: gumun.neural.heads.arcs.BiaffineHead
weight: 1.0
arc_size: 256
label_size: 96
dropout: 0.3
# mst, or eisner for projective trees.
decoder: mst
