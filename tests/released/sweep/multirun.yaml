hydra:
  run:
    dir: runs/${name}/${now:%Y-%m-%d_%H-%M-%S}_${gumun.token:}
  sweep:
    dir: sweep
    subdir: ${hydra.job.num}
  launcher:
    _target_: hydra._internal.core_plugins.basic_launcher.BasicLauncher
  sweeper:
    _target_: hydra._internal.core_plugins.basic_sweeper.BasicSweeper
    max_batch_size: null
    params: null
  help:
    app_name: ${hydra.job.name}
    header: '${hydra.help.app_name} is powered by Hydra.

      '
    footer: 'Powered by Hydra (https://hydra.cc)

      Use --hydra-help to view Hydra specific help

      '
    template: '${hydra.help.header}

      == Configuration groups ==

      Compose your configuration from those groups (group=option)


      $APP_CONFIG_GROUPS


      == Config ==

      Override anything in the config (foo.bar=value)


      $CONFIG


      ${hydra.help.footer}

      '
  hydra_help:
    template: 'Hydra (${hydra.runtime.version})

      See https://hydra.cc for more info.


      == Flags ==

      $FLAGS_HELP


      == Configuration groups ==

      Compose your configuration from those groups (For example, append hydra/job_logging=disabled
      to command line)


      $HYDRA_CONFIG_GROUPS


      Use ''--cfg hydra'' to Show the Hydra config.

      '
    hydra_help: ???
  hydra_logging:
    version: 1
    formatters:
      simple:
        format: '[%(asctime)s][HYDRA] %(message)s'
    handlers:
      console:
        class: logging.StreamHandler
        formatter: simple
        stream: ext://sys.stderr
    root:
      level: INFO
      handlers:
      - console
    loggers:
      logging_example:
        level: DEBUG
    disable_existing_loggers: false
  job_logging:
    version: 1
    formatters:
      simple:
        format: '[%(asctime)s][%(name)s][%(levelname)s] - %(message)s'
    handlers:
      console:
        class: logging.StreamHandler
        formatter: simple
        stream: ext://sys.stderr
      file:
        class: logging.FileHandler
        formatter: simple
        filename: ${hydra.runtime.output_dir}/${hydra.job.name}.log
        delay: true
    root:
      level: WARNING
      handlers:
      - console
      - file
    disable_existing_loggers: false
  env: {}
  mode: MULTIRUN
  searchpath: []
  callbacks:
    summary:
      _target_: gumun.experiments.fold_summary.FoldSummary
  output_subdir: null
  overrides:
    hydra:
    - hydra.sweep.dir='sweep'
    - +hydra.callbacks.summary._target_=gumun.experiments.fold_summary.FoldSummary
    - hydra.mode=MULTIRUN
    task:
    - experiment=pkt_han_palmer
    - data=conllu
    - data.root='trees'
    - seed=1,2
    - logger=none
    - splits=[dev]
    - limit.train=3
    - limit.dev=1
  job:
    name: launch
    chdir: false
    override_dirname: data.root='trees',data=conllu,experiment=pkt_han_palmer,limit.dev=1,limit.train=3,logger=none,seed=1,2,splits=[dev]
    id: ???
    num: ???
    config_name: train
    env_set: {}
    env_copy: []
    config:
      override_dirname:
        kv_sep: '='
        item_sep: ','
        exclude_keys: []
  runtime:
    version: 1.3.8
    version_base: '1.3'
    cwd: .
    config_sources:
    - path: hydra.conf
      schema: pkg
      provider: hydra
    - path: gumun.configs
      schema: pkg
      provider: main
    - path: ''
      schema: structured
      provider: schema
    output_dir: ???
    choices:
      hydra: plain
      debug: null
      sweep: null
      experiment: pkt_han_palmer
      logger: none
      trainer: default
      model: han_palmer
      encoder: compact
      data: conllu
      hydra/env: default
      hydra/callbacks: null
      hydra/job_logging: default
      hydra/hydra_logging: default
      hydra/hydra_help: default
      hydra/help: default
      hydra/sweeper: basic
      hydra/launcher: basic
      hydra/output: default
  verbose: false
name: ${hydra:runtime.choices.experiment}
seed: 1
splits:
- dev
limit:
  train: 3
  dev: 1
  test: null
data:
  _target_: gumun.corpora.ud.own_files
  root: trees
  modernize: false
encoder:
  _target_: gumun.neural.encoders.compact.CompactEncoder
  spelling_size: 96
  character_size: 192
  convolutions: 3
  lexical_size: 64
  min_count: 4
  word_size: 384
  layers: 3
  dropout: 0.33
  lexical_dropout: 0.25
  gold_tags: false
model:
  _target_: gumun.classical.han_palmer.system.HanPalmerTagger
  affixes: true
  match: stems
  split: likeliest
trainer:
  accelerator: auto
  devices: 1
  precision: auto
  max_epochs: 20
  gradient_clip_val: 5.0
  check_val_every_n_epoch: 1
logger:
  _target_: gumun.experiments.tracking.Tracker
