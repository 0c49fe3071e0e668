defaults:
  - _self_
  - data: pkt
  - encoder: compact
  - model: neural
  - trainer: default
  - logger: wandb
  - experiment: null
  - sweep: null
  - debug: null
  - hydra: plain

name: ${hydra:runtime.choices.experiment}
seed: 1
# The splits to score. Use [dev] while you choose settings.
splits: [dev, test]
# Keep only the first sentences of a split.
limit:
  train: null
  dev: null
  test: null
# true lets report.html draw sentences that were read from data.root, which may be licensed.
show_text: false

hydra:
  run:
    dir: runs/${name}/${now:%Y-%m-%d_%H-%M-%S}_${gumun.token:}
  sweep:
    # Not under the experiment's name, which may differ from job to job.
    dir: runs/sweep_${now:%Y-%m-%d_%H-%M-%S}_${gumun.token:}
    subdir: ${hydra.job.num}
