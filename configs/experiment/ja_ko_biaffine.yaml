# @package _global_
defaults:
  - override /data: ja_ko
  - override /encoder: delexicalised
  - override /model: neural_transfer

# What the Triplet/Quadruplet Model has too. With both false, the parser has tags and function words alone.
encoder:
  grammar: true
  content_words: true
trainer:
  max_epochs: 8
