import typer

from gumun.cli.commands import train

CONTEXT_SETTINGS = train.CONTEXT_SETTINGS


def evaluate(context: typer.Context) -> None:
    """Score a saved model: model=DIR [data=NAME] [split=dev|test] [device=cuda:1]."""
    from gumun.experiments.evaluation.scores import evaluation_overrides, run_evaluation
    from gumun.experiments.launch import launch

    launch("evaluate", run_evaluation, evaluation_overrides(context.args))
