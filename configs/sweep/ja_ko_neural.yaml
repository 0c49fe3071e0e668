# @package _global_
# A few cells of the grid. Those of one seed share the model that is pretrained on Japanese.
splits: [test]

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      seed: 1,2,3
      data.korean_size: 0,197,3006
      data.japanese_size: 10000
  sweep:
    subdir: ${name}/${hydra.job.num}_ko${data.korean_size}_ja${data.japanese_size}_seed${seed}
  callbacks:
    summary:
      _target_: gumun.experiments.sweeping.transfer_summary.TransferSummary
