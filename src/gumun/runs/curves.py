"""Adds to the learning curves of a run that may have begun earlier."""

import json
from collections.abc import Mapping

from gumun.files.writing import whole_file
from gumun.runs.folder import RunFolder, is_number


class CurveWriter:
    """A resumed run repeats the work after its checkpoint, so the old rows of that work are replaced by the new."""

    def __init__(self, folder: RunFolder) -> None:
        self.folder = folder
        self.continued: set[str] = set()

    def add(self, point: Mapping[str, float]) -> None:
        axis, *names = point
        if (resumed := set(names) - self.continued) and self.folder.curves.is_file():
            with whole_file(self.folder.curves) as stream:
                for old in self.folder.read_curve_points():
                    is_later = is_number(old.get(axis)) and old[axis] >= point[axis]
                    if resumed.isdisjoint(old) or not is_later:
                        stream.write(f"{json.dumps(old)}\n".encode())
        self.continued.update(names)
        self.folder.add_curve_point(point)
