# A transformer that stays as it is, below BiLSTMs. It reads each sentence once, so a CPU trains this in under an hour.
defaults:
  - transformer

layers: 9
frozen_layers: ${.layers}
cache: true
lstm_layers: 3
word_size: 384
dropout: 0.33
