# @package _global_
# Raw text to trees, to today's guidelines.
defaults:
  - /head@model.heads.boundaries: boundaries
  - override /data: gsd

data:
  modernize: ${gumun.is_null:${data.root}}  # your own files change only if you ask
trainer:
  max_epochs: 30
