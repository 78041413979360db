"""A study's tables as text, as LaTeX and as a workbook."""

import os
import unicodedata
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from sktime_grey._files.writers import write_all

TITLES = {
    "values": "Actual, fitted and forecast values",
    "errors": "Absolute errors, in percent",
    "scores": "Scores of the fit and of the test",
    "parameters": "Fitted parameters",
    "tests": "Diebold-Mariano tests",
}
# What fits on a page of LaTeX's article class
_ROWS_A_TABLE, _LETTERS_ACROSS, _LETTERS_BETWEEN = 40, 70, 2.5
_ESCAPES = {c: f"\\{c}" for c in "&%$#_{}"} | {c: f"${c}$" for c in "<>|"}
_ESCAPES |= {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
}
_ESCAPES |= {"[": "{[}", "]": "{]}", "*": "{*}"}  # which a line's end would take
_CAPITALS = "Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"


def as_text(table: pd.DataFrame) -> pd.DataFrame:
    """Each cell as it is printed: blank if missing, and a column's numbers alike."""
    return table.astype(object).apply(_column_as_text)


def _column_as_text(column: pd.Series) -> pd.Series:
    sizes = [abs(value) for value in column if isinstance(value, float) and value]
    decimals = 2 if any(100 <= size < 1e12 for size in sizes) else 4

    def cell(value: Any) -> str:
        if pd.isna(value):
            return ""
        if isinstance(value, str | int | np.integer):
            return str(value)
        if value and not 1e-4 <= abs(value) < 1e12:
            return f"{value:.3e}"
        return f"{value:.{decimals if abs(value) >= 1 or not value else 4}f}"

    return pd.Series(map(cell, column), column.index, object)


def latex(tables: dict[str, pd.DataFrame], notes: list[str]) -> str:
    """A floating table for each, or several where a page needs that; then the notes."""
    lines = []
    for name, table in tables.items():
        heading = [*(level or "" for level in table.index.names), *table.columns]
        labels = table.index.to_frame().to_numpy()
        cells = np.vstack([heading, np.hstack([labels, table.to_numpy()])]).astype(str)
        starts, width = range(1, len(cells), _ROWS_A_TABLE), labels.shape[1]
        for part, (columns, start) in enumerate(product(_across(cells, width), starts)):
            lines += [
                r"\begin{table}[htbp]\centering\small",
                rf"\caption{{{TITLES[name]}{', continued' * bool(part)}}}",
                rf"\begin{{tabular}}{{{'l' * width:r<{len(columns)}}}}",
                *(r"\hline", _row(cells[0, columns]), r"\hline"),
                *map(_row, cells[start : start + _ROWS_A_TABLE, columns]),
                *(r"\hline", r"\end{tabular}", r"\end{table}", ""),
            ]
    return "\n".join([*lines, *map(_escaped, notes), ""])


def _across(cells: np.ndarray, labels: int) -> list[list[int]]:
    """Groups of columns that fit across a page. Each begins with the labels."""
    widths = np.char.str_len(cells).max(axis=0) + _LETTERS_BETWEEN
    groups = [list(range(labels))]
    for column in range(labels, len(widths)):
        is_full = widths[[*groups[-1], column]].sum() > _LETTERS_ACROSS
        if is_full and len(groups[-1]) > labels:
            groups.append(list(range(labels)))
        groups[-1].append(column)
    return groups


def _row(cells: Any) -> str:
    return " & ".join(map(_escaped, cells)) + r" \\"


def _escaped(text: Any) -> str:
    return "".join(_ESCAPES.get(c) or _greek(c) for c in " ".join(str(text).split()))


def _greek(letter: str) -> str:
    """PdfLaTeX knows Greek letters, as in DGM(1,1,alpha), only as mathematics."""
    kind, _, name = (
        unicodedata.name(letter, "").replace("LAMDA", "LAMBDA").partition(" LETTER ")
    )
    if kind == "GREEK SMALL" and name.isalpha() and name != "OMICRON":
        return f"$\\{name.lower()}$"
    if kind == "GREEK CAPITAL" and name.title() in _CAPITALS.split():
        return f"$\\{name.title()}$"
    return letter


def write_text(text: str, path: str | os.PathLike[str]) -> None:
    """Write a file whole, or not at all."""
    write_all({Path(path): lambda draft: draft.write_text(text, encoding="utf-8")})


def write_workbook(
    tables: dict[str, pd.DataFrame], notes: list[str], path: str | os.PathLike[str]
) -> None:
    """The same for a workbook, in which no name runs as a formula."""
    if Path(path).suffix.lower() != ".xlsx":
        raise ValueError(f"{path} is not a workbook's name. End it in .xlsx.")

    def write(draft: Path) -> None:
        with pd.ExcelWriter(draft, engine="openpyxl") as book:
            for name, table in tables.items():
                table.to_excel(book, sheet_name=name, merge_cells=False)
            pd.Series(notes, name="notes").to_excel(
                book, sheet_name="notes", index=False
            )
            for column in (c for sheet in book.sheets.values() for c in sheet.columns):
                texts = [
                    cell
                    for cell in column
                    if isinstance(cell.value, str) and cell.value
                ]
                for cell in texts:
                    cell.data_type = "s"
                width = max([12, *(len(cell.value) + 2 for cell in texts)])
                column[0].parent.column_dimensions[column[0].column_letter].width = min(
                    width, 100
                )

    write_all({Path(path): write})
