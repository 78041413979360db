"""Bring sktime's other data formats to pandas."""

from typing import Any

import numpy as np
import pandas as pd
from sktime.datatypes import check_is_scitype, convert_to

from sktime_grey._base.reading import Table

PANDAS_MTYPES = ["pd.Series", "pd.DataFrame", "pd-multiindex", "pd_multiindex_hier"]


def as_pandas(
    data: Any, name: str, cutoff: pd.Index | None
) -> tuple[Table | None, str | None]:
    """The data in pandas, and sktime's name for its format if it was in another."""
    if data is None or _is_flat_pandas(data):
        return data, None
    scitypes = ["Series", "Panel", "Hierarchical"]
    valid, _, found = check_is_scitype(data, scitypes, return_metadata=[])
    if not valid:
        raise TypeError(
            f"{name} has type {type(data).__name__}, and is not in one of sktime's "
            f"formats. Pass a pandas object, such as pd.Series({name})."
        )
    table = convert_to(data, PANDAS_MTYPES[1:], as_scitype=found["scitype"])
    if isinstance(data, np.ndarray) and cutoff is not None:
        table = _numbered_from(table, cutoff[0])
    return table, found["mtype"]


def _is_flat_pandas(data: Any) -> bool:
    """Whether this is pandas data, but not sktime's format of series within cells."""
    if isinstance(data, pd.DataFrame):
        return data.empty or not isinstance(data.iat[0, 0], pd.Series)
    return isinstance(data, pd.Series)


def _numbered_from(table: pd.DataFrame, cutoff: Any) -> pd.DataFrame:
    """An array has no times, so its rows are the ones after the cutoff."""
    if not isinstance(cutoff, int | np.integer):
        return table
    return table.rename(index=lambda row: row + cutoff + 1, level=-1)
