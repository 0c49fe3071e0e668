_target_: gumun.neural.heads.lemmas.LemmaHead
weight: 0.5
size: 128
dropout: 0.15
