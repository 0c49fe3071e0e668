_target_: gumun.neural.heads.word_tags.FeatsHead
weight: 0.5
size: 256
dropout: 0.2
