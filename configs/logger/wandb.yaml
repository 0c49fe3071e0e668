_target_: gumun.experiments.tracking.WandbTracker
# `online` needs `wandb login`; `wandb sync RUN/wandb/offline-*` uploads an offline run later.
mode: ${oc.env:WANDB_MODE,offline}
project: ${oc.env:WANDB_PROJECT,gumun}
entity: null
# By default, the runs of a sweep form a group.
group: null
tags: []
# So many sentences of the treebank go into a table of parses, with their text and gold trees.
samples: 0
