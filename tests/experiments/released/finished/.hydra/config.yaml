name: pkt_biaffine
seed: 1
splits:
- dev
limit:
  train: null
  dev: null
  test: null
data:
  _target_: gumun.corpora.ud.own_files
  root: trees
  modernize: false
encoder:
  _target_: gumun.neural.encoders.compact.CompactEncoder
  spelling_size: 2
  character_size: 4
  convolutions: 1
  lexical_size: 2
  min_count: 4
  word_size: 4
  layers: 1
  dropout: 0.33
  lexical_dropout: 0.25
  gold_tags: false
model:
  heads:
    upos:
      _target_: gumun.neural.heads.upos.UposHead
      weight: 0.5
      dropout: 0.2
    morphemes:
      _target_: gumun.neural.heads.morphemes.MorphemeHead
      weight: 1.0
      size: 2
      dropout: 0.15
    arcs:
      _target_: gumun.neural.heads.arcs.BiaffineHead
      weight: 1.0
      arc_size: 2
      label_size: 2
      second_order_size: 0
      dropout: 0.3
      decoder: mst
  _target_: gumun.neural.system.NeuralSystem
  encoder:
    _target_: gumun.neural.encoders.compact.CompactEncoder
    spelling_size: 2
    character_size: 4
    convolutions: 1
    lexical_size: 2
    min_count: 4
    word_size: 4
    layers: 1
    dropout: 0.33
    lexical_dropout: 0.25
    gold_tags: false
  init_from: null
  head_final: auto
  half_weights: false
  taught: {}
  training:
    batch_words: 1000
    learning_rate: 0.003
    init_rate_share: 0.15
    weight_decay: 0.3
    averaging: 0.15
    warmup: 0.03
    patience: 8
    unpunctuated: 0.05
    repeats: {}
    checkpoint_minutes: 10
trainer:
  accelerator: cpu
  devices: 1
  precision: 32
  max_epochs: 3
  gradient_clip_val: 5.0
  check_val_every_n_epoch: 1
logger:
  _target_: gumun.experiments.tracking.Tracker
