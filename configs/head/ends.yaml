_target_: gumun.neural.heads.ends.EndHead
weight: 3.0
dropout: 0.2
# A sentence ends after a word above this probability.
threshold: 0.5
