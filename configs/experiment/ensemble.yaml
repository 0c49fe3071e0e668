# @package _global_
# Joins the trained models that model.members names, and scores them on the corpus that data= names.
defaults:
  - override /model: ensemble
