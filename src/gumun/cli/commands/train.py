import typer

# Hydra reads the arguments, --help and --multirun included.
CONTEXT_SETTINGS = {"allow_extra_args": True, "ignore_unknown_options": True, "help_option_names": []}


def train(context: typer.Context) -> None:
    """Run an experiment: experiment=NAME [key=value ...]. Or repeat a run: --from RUN [key=value ...]."""
    from gumun.experiments.launch import launch
    from gumun.experiments.training import run_experiment

    launch("train", run_experiment, context.args)
