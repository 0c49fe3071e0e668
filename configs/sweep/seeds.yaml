# @package _global_
# Five seeds of any experiment, or of each cell of a grid on the command line.
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      seed: 1,2,3,4,5
