_target_: gumun.experiments.tracking.WandbTracker
# `online` needs `wandb login`; `wandb sync RUN/wandb/offline-*` uploads an offline run later.
mode: ${oc.env:WANDB_MODE,offline}
project: ${oc.env:WANDB_PROJECT,gumun}
entity: null
group: null
tags: []
