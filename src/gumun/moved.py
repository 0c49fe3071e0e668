"""Keeps the old name of every moved module working: in an import, a stored `_target_`, a pickle and `python -m`."""

import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from types import CodeType, ModuleType

# The entry of a package covers the modules in it. A module that is split still offers all of its names.
MOVED = {
    "gumun.neural.averaging": "gumun.neural.learning.averaging",
    "gumun.neural.batches": "gumun.neural.learning.batches",
    "gumun.neural.checkpoints": "gumun.neural.learning.checkpoints",
    "gumun.neural.conventions": "gumun.neural.predicting.conventions",
    "gumun.neural.layers": "gumun.neural.blocks.layers",
    "gumun.neural.optimizers": "gumun.neural.learning.optimizers",
    "gumun.neural.prediction": "gumun.neural.predicting.sentences",
    "gumun.neural.sharding": "gumun.neural.learning.sharding",
    "gumun.neural.spelling": "gumun.neural.blocks.spelling",
    "gumun.neural.syllable_labels": "gumun.neural.features.syllable_labels",
    "gumun.neural.taught": "gumun.neural.learning.taught",
    "gumun.neural.training": "gumun.neural.learning.loop",
    "gumun.neural.warm_start": "gumun.neural.learning.warm_start",
    "gumun.reports.analysis": "gumun.reports.error_analysis.base",
    "gumun.reports.chun_2018": "gumun.reports.papers.chun_2018",
    "gumun.reports.comparison": "gumun.reports.error_analysis.comparison",
    "gumun.reports.dashboard": "gumun.reports.runs.dashboard",
    "gumun.reports.liveness": "gumun.reports.runs.liveness",
    "gumun.reports.phrase_errors": "gumun.reports.error_analysis.phrases",
    "gumun.reports.results_page": "gumun.reports.papers.results_page",
    "gumun.reports.run_report": "gumun.reports.runs.report",
    "gumun.reports.statistics": "gumun.reports.papers.statistics",
    "gumun.reports.summaries": "gumun.reports.runs.summaries",
    "gumun.reports.svg": "gumun.treebank.drawing.svg",
    "gumun.reports.transfer": "gumun.reports.papers.transfer",
    "gumun.reports.transfer_corpora": "gumun.reports.papers.transfer_corpora",
    "gumun.reports.word_errors": "gumun.reports.error_analysis.words",
}
# An import hands out whatever a module has left in sys.modules, so both names give one and the same module.
_STAND_IN = """\
import importlib, runpy, sys
if __name__ == "__main__":
    runpy.run_module({new!r}, run_name="__main__", alter_sys=True)
else:
    sys.modules[__name__] = importlib.import_module({new!r})
"""


def present_name(name: str) -> str:
    """Today's dotted name of a module, or of something in it."""
    old = name
    while old and old not in MOVED:
        old = old.rpartition(".")[0]
    return MOVED[old] + name.removeprefix(old) if old else name


class MovedModules:
    """The finder and loader of the old names."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        # importlib.abc, which has the loaders' base class, would slow down every start.
        return None if present_name(name) == name else ModuleSpec(name, self)  # type: ignore[arg-type]

    def get_code(self, name: str) -> CodeType:
        return compile(_STAND_IN.format(new=present_name(name)), f"<moved module {name}>", "exec")

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        exec(self.get_code(module.__name__), vars(module))


def keep_old_names() -> None:
    # It comes first, or a module in a moved package would be loaded a second time under its old name.
    if not any(isinstance(finder, MovedModules) for finder in sys.meta_path):
        sys.meta_path.insert(0, MovedModules())
