# For `wandb sweep configs/wandb_sweep.yaml`; this is wandb's format, not Hydra's. Each parameter is an override.
project: gumun
method: bayes
metric:
  name: final/dev/LAS
  goal: maximize
run_cap: 30
parameters:
  experiment:
    value: gsd_biaffine
  model.training.learning_rate:
    distribution: log_uniform_values
    min: 0.0005
    max: 0.01
  model.training.batch_words:
    values: [750, 1500, 3000]
  encoder.dropout:
    distribution: uniform
    min: 0.1
    max: 0.45
command:
  - ${env}
  - gumun
  - train
  - logger.mode=online
  - splits=[dev]
  - ${args_no_hyphens}
