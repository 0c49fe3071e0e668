# The neural model on Japanese and Korean units (data=ja_ko). With no Korean sentence it is zero-shot.
defaults:
  - /head@heads.arcs: rightward
  - _self_

_target_: gumun.neural.transfer.TransferSystem
encoder: ${encoder}
# finetune: japanese_epochs on Japanese, then trainer.max_epochs on Korean.
# mixed: japanese_epochs on both, with each Korean sentence korean_repeats times in an epoch.
regime: finetune
japanese_epochs: 5
korean_repeats: 3
# As in neural.yaml.
training:
  batch_words: 500
  learning_rate: 0.002
  weight_decay: 0.05
  warmup: 0.05
  patience: 8
  unpunctuated: 0.0
  repeats: {}
  checkpoint_minutes: 10
