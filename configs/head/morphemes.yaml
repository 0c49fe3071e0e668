_target_: gumun.neural.heads.morphemes.MorphemeHead
weight: 1.0
size: 192
dropout: 0.15
