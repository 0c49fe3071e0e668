# With --multirun: one Slurm array, a job for each run. The submitit plugin's other keys (account, qos, setup) apply too.
defaults:
  - submitit_slurm

name: gumun
partition: null
nodes: ${oc.select:trainer.num_nodes,1}
# gumun starts a process for each further GPU itself.
tasks_per_node: 1
# null on a partition without GPUs.
gpus_per_node: 1
cpus_per_task: 4
mem_gb: 32
timeout_min: 720
# A job that runs out of time is queued again this often, and one that is pre-empted always. Both resume.
max_num_timeout: 20
# The time that a job gets to save its checkpoint.
signal_delay_s: 120
array_parallelism: 64
