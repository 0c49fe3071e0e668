# Korean and Japanese trees over phrasal units. Dev and test are Korean.
_target_: gumun.corpora.transfer.transfer
korean: kaist  # kaist (head-final), klue or pkt
root: null  # your copy of the Korean treebank
units: eojeol  # or paper: marks are units and compounds are chains, as Kanayama et al. have PKT
japanese: kyoto  # kyoto, ud, or the path of KNP or UD Japanese files
# Training sentences; null takes all.
korean_size: 197
japanese_size: 10000
# With one seed, each sample holds all the smaller ones.
seed: ${seed}
