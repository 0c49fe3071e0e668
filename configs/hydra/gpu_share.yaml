# @package hydra.launcher
# A part of launcher/local.yaml, since the plugin's schema has no such key: how many jobs run on each GPU at once.
jobs_per_gpu: 1
