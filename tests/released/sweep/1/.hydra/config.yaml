name: pkt_han_palmer
seed: 2
splits:
- dev
limit:
  train: 3
  dev: 1
  test: null
data:
  _target_: gumun.corpora.ud.own_files
  root: trees
  modernize: false
encoder:
  _target_: gumun.neural.encoders.compact.CompactEncoder
  spelling_size: 96
  character_size: 192
  convolutions: 3
  lexical_size: 64
  min_count: 4
  word_size: 384
  layers: 3
  dropout: 0.33
  lexical_dropout: 0.25
  gold_tags: false
model:
  _target_: gumun.classical.han_palmer.system.HanPalmerTagger
  affixes: true
  match: stems
  split: likeliest
trainer:
  accelerator: auto
  devices: 1
  precision: auto
  max_epochs: 20
  gradient_clip_val: 5.0
  check_val_every_n_epoch: 1
logger:
  _target_: gumun.experiments.tracking.Tracker
