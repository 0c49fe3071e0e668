# With --multirun: each job in a process of its own on this machine. Jobs queue for the visible GPUs.
defaults:
  - /hydra/gpu_share@_global_.hydra.launcher
  - submitit_local
  - _self_

# Thirty days, for the plugin's own limit of an hour would end real runs.
timeout_min: 43200
# One folder for all jobs. A job's own is made after its process starts, too late on a busy machine.
submitit_folder: ${hydra.sweep.dir}/.submitit
