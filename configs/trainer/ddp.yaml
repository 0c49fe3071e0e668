# One process a device. Without a GPU, trainer.devices=2 gives two CPU processes.
defaults:
  - default

strategy: ddp
# On each node; `auto` is every GPU.
devices: auto
num_nodes: 1
