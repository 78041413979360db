"""What a file says of its figures: their title and their units."""

import re

import numpy as np

from sktime_grey._files.cells import words
from sktime_grey._files.cells.numbers import is_figure, is_missing
from sktime_grey._files.grid import tidy
from sktime_grey._files.layout.sheet import Sheet
from sktime_grey._files.layout.table import Table
from sktime_grey._kernels.common import Ints

_LINES_ASKED, _MOST_LINES, _LONGEST_LINE = 12, 3, 160
_KEYS = (
    "source|date|units?|table|tabelle|frequency|geography|category|period|id|location"
)
_NO_TITLE = re.compile(
    rf"^[\W\d]*$|^[-#]|\.$|https?:|^.{{2,4}}[:\uff1a]|\b({_KEYS})\b[^:]{{0,20}}:"
    r"|^(terms and|series$|observations$|name$)|\b(extracted|missing|printed)\b"
    r"|^(released|published|(last )?updated)\b",
    re.I,
)
_NUMBERED = re.compile(r"^(table|tabelle|tableau) [\w.-]*\d\w?: (?=\D+ )", re.I)
_FOOTNOTES = re.compile(r"( \d){2,}$|:$")
_SCALE = re.compile(r"scale$|scalar_factor|unit multiplier|powercode$", re.I)
_LONGEST_UNIT = 30


def titles(sheet: Sheet, table: Table) -> tuple[str, list[str]]:
    """The title, which may be empty, and the lines that go with it.

    They stand above the table, or in a column that is the same all through.
    """
    lines, named = [], []
    for i, cells in enumerate(sheet.grid.cells[: min(table.rows[0], _LINES_ASKED)]):
        first, *rest = [*filter(None, map(tidy, cells))] or [""]
        first = _NUMBERED.sub("", first)
        key, _, after = first.partition(": ")
        if _is_title(key) and len(said := [*filter(None, [after, *rest])]) == 1:
            named += said
        elif rest or _NO_TITLE.search(first) or i == sheet.header:
            continue
        elif sheet.header is None or i < sheet.header:
            lines.append(_FOOTNOTES.sub("", first))
        elif len(first) > _LONGEST_UNIT and not cells[0]:  # under a series' code
            named.append(first)
    for column, heading in enumerate(sheet.headings[:40]):
        if _is_title(heading) and len(set(sheet.sample(column))) == 1:
            named.append(tidy(sheet.sample(column)[0]))
    found = [
        line for line in dict.fromkeys(lines + named) if len(line) <= _LONGEST_LINE
    ]
    title, *others = found or [""]
    return title, others[:_MOST_LINES]


def _is_title(label: str) -> bool:
    return bool(words.TITLE.search(label.rstrip(": "))) and not words.ABOUT.search(
        label
    )


def units(sheet: Sheet, table: Table, cells: Ints) -> list[str]:
    """The unit of some of the table's cells, where a column, row or line names it."""
    grid, columns = sheet.grid.cells, np.array(table.columns)
    rows, places = np.divmod(cells, len(columns))
    texts = np.array(_units_above(sheet, table), dtype=object)[places]
    for kind in (words.UNIT, _SCALE):
        found = [c for c, text in enumerate(sheet.headings[:40]) if kind.match(text)]
        if found := [c for c in found if not sheet.holds_figures(c)]:
            own = grid[table.rows[rows], found[-1]]  # a code comes before its label
            texts = own if kind is words.UNIT else texts + "\t" + own

    def worded(text: str) -> str:
        parts = [tidy(part).replace("_", " ") for part in text.split("\t")]
        return ", ".join(p for p in parts if not is_missing(p) and p.lower() != "units")

    known = {text: worded(text) for text in set(texts)}
    return [known[text] for text in texts]


def _units_above(sheet: Sheet, table: Table) -> list[str]:
    """For each column of figures."""
    for i, row in enumerate(sheet.grid.cells[: min(table.rows[0], 500)]):
        own = [*map(tidy, row[table.columns])]
        if i == sheet.header or any(map(is_figure, own)):
            continue
        label, *rest = [*filter(None, map(tidy, row))] or [""]
        label, _, after = label.replace("\uff1a", ":").partition(":")
        below = sheet.header is not None and i == sheet.header + 1 and not row[0]
        below = below and max(map(len, own)) <= _LONGEST_UNIT
        if words.UNIT.match(label) or (below and words.A_UNIT.search(" ".join(own))):
            said = [*filter(None, [after.strip(), *rest] if row[0] else own)]
            return said * len(own) if len(said) == 1 else own
    return [""] * len(table.columns)
