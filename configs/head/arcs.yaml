_target_: gumun.neural.heads.arcs.BiaffineHead
weight: 1.0
arc_size: 256
label_size: 96
# The size of the sibling and grandparent scores; 0 leaves them out.
second_order_size: 0
dropout: 0.3
# mst, or eisner for projective trees.
decoder: mst
# local: each word's head against its other heads. tree: a CRF over all the trees that the decoder allows.
loss: local
# Write the tree with the most right heads that can be expected, and not the likeliest tree.
minimum_risk: false
