# @package _global_
# The PCFG with empty elements predicted. The tagger reads gold tags, so the grammar gets them too.
defaults:
  - override /data: phrase_study
  - override /model: pcfg

model:
  empty_elements: recovered
  gold_tags: true
  whole_tokens: false
