"""The axes and the colours that all the pictures share."""

from contextlib import suppress
from functools import cache
from typing import Any

import pandas as pd

from sktime_grey._extras import require

DATA, MODEL, LATER = "#333333", "#0173b2", "#de8f05"
_CHINESE = ord("\u7535")  # a letter that matplotlib's own font lacks


def axes(ax: Any, height: float = 4.0) -> Any:
    """The axes given, or those of a new figure."""
    require("seaborn", "plot")  # sktime's plots use it
    if ax is None:
        ax = new_figure(8, height).subplots()
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def new_figure(width: float, height: float) -> Any:
    """A figure that pyplot knows, so that a notebook shows it."""
    pyplot = require("matplotlib.pyplot", "plot")
    return pyplot.figure(figsize=(width, height), layout="constrained")


def times_of(table: pd.Series | pd.DataFrame) -> pd.Index:
    """The index, as matplotlib can draw it."""
    index = table.index
    return index.to_timestamp() if isinstance(index, pd.PeriodIndex) else index


def as_typed() -> dict[str, Any]:
    """Settings for text from the data, in which a dollar sign starts no formula."""
    own = require("matplotlib", "plot").rcParams["font.family"]
    return {"parse_math": False, "family": [*own, *_chinese_fonts()]}


def lettered(ax: Any) -> Any:
    """Give the names in the legend and beside the axes those settings."""
    legend, style = ax.get_legend(), as_typed()
    ax.tick_params(labelfontfamily=style["family"])
    for text in legend.get_texts() if legend else ():
        text.set(**style)
    return ax


@cache
def _chinese_fonts() -> list[str]:
    fonts = require("matplotlib.font_manager", "plot")
    known = fonts.fontManager
    # matplotlib lists the fonts once, and misses those that are installed later.
    for path in set(fonts.findSystemFonts()) - {font.fname for font in known.ttflist}:
        if _has_chinese(path):
            with suppress(RuntimeError):  # it cannot draw a font of bitmaps
                known.addfont(path)
    names = {font.name for font in known.ttflist if _has_chinese(font.fname)}
    return sorted(name for name in names if "Last Resort" not in name)[:3]  # all boxes


@cache
def _has_chinese(path: str) -> bool:
    try:
        return bool(
            require("matplotlib.ft2font", "plot").FT2Font(path).get_char_index(_CHINESE)
        )
    except (OSError, RuntimeError):  # the font has been removed, or is broken
        return False
