"""What the charts that gumun saves as files have in common."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gumun.files.own_folder import OwnFolder

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Names of files can be Korean; matplotlib takes each glyph from the first of these that is installed and has it.
_KOREAN_FONTS = {"Noto Sans CJK KR", "Noto Sans KR", "NanumGothic", "Malgun Gothic", "Apple SD Gothic Neo"}
_UNDATED = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


def save_charts(charts: Mapping[str, Callable[[], "Figure"]], folder: Path, suffixes: Sequence[str]) -> list[str]:
    """Each chart in each format. Returns the names of the files."""
    from matplotlib import font_manager, rc_context

    korean = sorted(_KOREAN_FONTS & set(font_manager.get_font_names()))
    settings: Any = {"font.family": ["DejaVu Sans", *korean], "text.parse_math": False, "svg.fonttype": "none"}
    # Publishers refuse the Type 3 fonts that matplotlib embeds by default.
    settings |= {"pdf.fonttype": 42, "svg.hashsalt": "gumun"}
    plots = OwnFolder(folder, "choose another folder for --plots")
    plots.require(*(names := [f"{name}.{suffix}" for name in charts for suffix in suffixes]))
    for name, draw in charts.items():
        with rc_context(settings):
            figure = draw()
            for suffix in suffixes:
                with plots.open_binary(f"{name}.{suffix}", "loose") as stream:
                    figure.savefig(stream, format=suffix, dpi=150, metadata=_UNDATED.get(suffix))
    return names
