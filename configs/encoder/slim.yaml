# The compact encoder at the size of the ready model, which has to keep up with a morphological analyser.
defaults:
  - compact

spelling_size: 64
character_size: 128
word_size: 256
dropout: 0.27
