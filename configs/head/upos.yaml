_target_: gumun.neural.heads.upos.UposHead
weight: 0.5
dropout: 0.2
