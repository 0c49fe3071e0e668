import re

import typer

from gumun.cli.commands import train

CONTEXT_SETTINGS = train.CONTEXT_SETTINGS


def evaluate(context: typer.Context) -> None:
    """Score a saved model: model=DIR [data=NAME] [split=dev|test]."""
    from gumun.experiments.evaluation import run_evaluation
    from gumun.experiments.launch import launch

    # To Hydra, `model` is a config group; and `data.*` may change a corpus that only the run folder names.
    arguments = [re.sub(r"^data\.", "++data.", re.sub("^model=", "model_dir=", argument)) for argument in context.args]
    launch("evaluate", run_evaluation, arguments)
