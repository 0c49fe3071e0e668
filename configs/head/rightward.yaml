# Arcs between phrasal units, with every head to the right.
_target_: gumun.neural.heads.rightward.RightwardHead
weight: 1.0
arc_size: 96
label_size: 1  # units have no labels
dropout: 0.15
decoder: eisner
