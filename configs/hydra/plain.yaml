# gumun writes .hydra/ itself, resolved, and only once it knows that the folder holds no other run.
output_subdir: null
job:
  chdir: false
job_logging:
  root:
    level: WARNING
  handlers:
    console:
      stream: ext://sys.stderr
    file:
      delay: true
hydra_logging:
  handlers:
    console:
      stream: ext://sys.stderr
  loggers:
    # Optuna's storage imports it, and it lists its plug-ins.
    alembic:
      level: WARNING
