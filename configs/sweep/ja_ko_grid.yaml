# @package _global_
# Table 8 of Kanayama et al. (2014), for any ja_ko experiment. The cells run in one process and share the corpora.
splits: [test]

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      seed: 1,2,3
      data.korean_size: 0,50,98,197,383,750,1502,3006
      data.japanese_size: 0,2500,5000,10000
  sweep:
    subdir: ${name}/${hydra.job.num}_ko${data.korean_size}_ja${data.japanese_size}_seed${seed}
  callbacks:
    summary:
      _target_: gumun.experiments.sweeping.transfer_summary.TransferSummary
