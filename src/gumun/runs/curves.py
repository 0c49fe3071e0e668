"""Adds to the learning curves of a run that may have begun earlier."""

import json
from collections.abc import Mapping

from gumun.files.writing import whole_file
from gumun.runs.folder import RunFolder, is_number
from gumun.text.lines import read_lines


class CurveWriter:
    """A resumed run repeats the work after its checkpoint, so the old rows of that work are replaced by the new."""

    def __init__(self, folder: RunFolder) -> None:
        self.folder = folder
        self.continued: set[str] = set()

    def add(self, point: Mapping[str, float]) -> None:
        axis, *names = point
        if (resumed := set(names) - self.continued) and self.folder.curves.is_file():
            rows = list(read_lines(self.folder.curves, composed=False))
            kept = [row for row in rows if _is_kept(row, axis, point[axis], resumed)]
            if kept != rows:
                with whole_file(self.folder.curves) as stream:
                    stream.writelines(f"{row}\n".encode() for row in kept)
        self.continued.update(names)
        self.folder.add_curve_point(point)


def _is_kept(row: str, axis: str, place: float, names: set[str]) -> bool:
    try:
        point = dict(json.loads(row))
    except (ValueError, TypeError):  # a run that is killed leaves half a line
        return False
    return names.isdisjoint(point) or not (is_number(point.get(axis)) and point[axis] >= place)
