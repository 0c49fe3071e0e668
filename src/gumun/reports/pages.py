"""Fills the page templates."""

from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

_TEMPLATES = Environment(
    loader=PackageLoader("gumun.reports"), autoescape=True, undefined=StrictUndefined, trim_blocks=True
)
_TEMPLATES.policies["json.dumps_kwargs"] = {"ensure_ascii": False, "separators": (",", ":")}
MOST_POINTS = 200


def render(template: str, **values: Any) -> str:
    # A file name that is not UTF-8 reaches Python with lone surrogates, which no page can hold.
    return _TEMPLATES.get_template(template).render(**values).encode("utf-8", "replace").decode()


def thinned(points: list[tuple[float, float]]) -> list[tuple[float, float]]:
    """Evenly chosen points of a long curve, with its first and its last."""
    if len(points) <= MOST_POINTS:
        return points
    return [points[index * (len(points) - 1) // (MOST_POINTS - 1)] for index in range(MOST_POINTS)]
