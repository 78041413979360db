"""How a model says that it cannot take a series."""

from collections.abc import Iterator

# Each item is a series of the batch and what is wrong with it, remedy included.
Findings = Iterator[tuple[int, str]]


class SeriesError(ValueError):
    """Raise this while estimating to refuse a series, with the cause and the remedy.

    The base finds out which series it was. It names that series in its error or, with
    ``set_config(on_error="nan")``, lists it in ``failures_`` and fits the others.

    Examples
    --------
    >>> from sktime_grey.base import SeriesError
    >>> isinstance(SeriesError("it holds a zero. Use shift=1."), ValueError)
    True
    """


def in_words(error: BaseException) -> str:
    """An error on one line, with its kind."""
    return " ".join(f"{type(error).__name__}: {error}".split())
