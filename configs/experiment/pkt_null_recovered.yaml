# @package _global_
# The PCFG with empty elements predicted. Its baseline is pkt_pcfg and its oracle pkt_null_all; none reads gold tags.
defaults:
  - override /data: phrase_study
  - override /model: pcfg

model:
  empty_elements: recovered
  whole_tokens: false
