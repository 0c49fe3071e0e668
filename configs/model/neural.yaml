defaults:
  - /head@heads.upos: upos
  - /head@heads.morphemes: morphemes
  - /head@heads.arcs: arcs
  # Where LEMMA and XPOS do not pair up as morphemes, these two take the place of that head. Without it, they go too.
  - /head@heads.xpos: xpos
  - /head@heads.lemma: lemma
  # For a treebank that has FEATS.
  - /head@heads.feats: feats
  - _self_

_target_: gumun.neural.system.NeuralSystem
encoder: ${encoder}
# Start from a trained model: kaist, gsd, unified or a folder.
init_from: null
# After training from it, try keeping only these shares of the change to its weights, and take the best on dev.
init_blends: [0.75, 0.5, 0.25, 0]
# Cut that model down to this run's sizes and vocabularies, in place of taking its own. Nothing is blended then.
init_shrink: false
# Train only these of its heads, as in [arcs] or [gsd.arcs]. Its encoder and its other heads stay exactly as they are.
init_trains: []
# Learn head-final trees and write UD order. `auto` does so when the treebank's trees survive the round trip.
head_final: auto
# Schemes that are learned in UD order whatever that says, such as [gsd].
ud_order: []
# The heads that only some schemes get, as in +model.only_for.ends=[gsd].
only_for: {}
# Store the weights in 16 bits.
half_weights: false
# By scheme, a CoNLL-U file or folder that a stronger model has labelled, as in +model.taught.gsd=taught.conllu.
taught: {}
# The same for text that is labelled in several schemes: a folder of lessons, as LESSON/SCHEME.conllu.
lessons: null
# A folder with tables of the words that exist, which the model stores. Without one, that of init_from is kept.
lexicon: null
training:
  batch_words: 1000
  learning_rate: 0.003
  # With init_from, the trained parts learn at this share of the rate; at the full rate a few trees would undo them.
  init_rate_share: 0.15
  weight_decay: 0.3
  # The model is a running average of the weights over about this share of the steps so far; 0 turns it off.
  averaging: 0.15
  warmup: 0.03
  # Stop after this many dev scores without a new best.
  patience: 8
  # The share of sentences that lose their final punctuation, which people often leave out.
  unpunctuated: 0.05
  # For the head ends: how many run-ons are made of each sentence that has no closing mark.
  pairings: 1
  # How often an epoch repeats the treebank of a scheme, or a lesson, such as {gsd: 2}. null drops an entry.
  repeats: {}
  checkpoint_minutes: 10
