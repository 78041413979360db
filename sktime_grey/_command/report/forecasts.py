"""The report's sections on the forecasts: a line for each series, then a card."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
import pandas as pd

from sktime_grey._command.figures import change, shown
from sktime_grey._command.outcome import Outcome
from sktime_grey._command.report.chart import chart
from sktime_grey._command.report.markup import table, tag

_MOST_CHARTS, _MOST_LISTED = 48, 200
_MOST_STEPS = 24  # in a series' table
_KEY = {"past": "figures", "next": "forecast", "b80": "80% range", "b95": "95% range"}


def _with_unit(outcome: Outcome, position: int) -> str:
    subject = outcome.subject
    name = subject.names[position]
    unit = subject.units.get(name, "")
    return f"{name} ({unit})" if unit not in name and not subject.unit else name


def _shown(outcome: Outcome, position: int, values: object) -> list[str]:
    """All of a series' figures on the page have one scale and the same decimals."""
    last = outcome.subject.history(position).dropna().iloc[-1]
    like = np.append(outcome.forecast(position).iloc[:, 2:], last)
    return shown(np.asarray(values), like, short=True)


def overview(outcome: Outcome) -> Iterator[str]:
    """A line for each series: where it is, and where it is expected to be."""
    subject, count = outcome.subject, int(outcome.usable.sum())
    if count < 2:
        return
    back = -outcome.horizon % (subject.batch.calendar.seasonal_period or 1)
    chosen, rows, spans = outcome.largest(_MOST_LISTED), [], []
    for position in chosen:
        history, ahead = subject.history(position), outcome.forecast(position)
        if len(history) > back:  # a change between two seasons would mislead
            history = history.iloc[: len(history) - back]
        history = history.dropna() if history.notna().any() else history
        last, end = history.iloc[-1], ahead["forecast"].iloc[-1]
        rows.append(
            [
                _with_unit(outcome, position),
                *_shown(outcome, position, [last, end]),
                change(end / last - 1) if last > 0 else "n/a",
            ]
        )
        if (total := outcome.total(position)) is not None:
            rows[-1] += _shown(outcome, position, [total["total"]])
        spans.append(
            (subject.labels(history.index[-1:])[0], subject.labels(ahead["time"])[-1])
        )
    usual = Counter(spans).most_common(1)[0][0]
    headings = ["Series", f"Actual {usual[0]}", f"Forecast {usual[1]}", "Change"]
    if outcome.totals is not None:
        headings.append(f"Total of the {outcome.horizon} steps")
    for row, span in zip(rows, spans, strict=True):
        if span != usual:
            row[0] += f" (for {span[0]} and {span[1]})"
    if len(chosen) < count:
        yield tag("p", f"These are the {len(chosen)} largest of {count:,} series.")
    yield table(headings, rows)


def charts(outcome: Outcome) -> Iterator[str]:
    """A chart and a table for each of the largest series."""
    chosen, count = outcome.largest(_MOST_CHARTS), int(outcome.usable.sum())
    banded = "lower_80" in outcome.table
    text = (
        "The real figure should fall within the 80% range four times in five, and "
        "within the 95% range 19 times in 20, if the future behaves as the past did. "
    ) * banded
    if len(chosen) < count:
        text += f"The {len(chosen)} largest of the {count:,} series are charted."
    yield tag("p", text)
    keys = list(_KEY.items())[: 4 if banded else 2]
    marks = " ".join(
        f'<span><i class="{style}"></i>{word}</span>' for style, word in keys
    )
    yield f'<p class="key quiet">{marks}</p>'
    style = {1: " one", 2: " few", 4: " few"}.get(len(chosen), "")
    yield f'<div class="cards{style}">'
    yield from (_card(outcome, position) for position in chosen)
    yield "</div>"


def _card(outcome: Outcome, position: int) -> str:
    subject, contest = outcome.subject, outcome.contest
    name, ahead = subject.names[position], outcome.forecast(position)
    whole = subject.history(position)
    history = _recent(outcome, position)
    times = history.index.append(pd.Index(ahead["time"]))
    labels, n = subject.labels(times).tolist(), len(history)
    numbers, total = ahead.iloc[:, 2:].to_numpy(), outcome.total(position)
    totals = ["Total"] * (total is not None)
    numbers = numbers if total is None else np.vstack([numbers, total])
    text = {
        c: _shown(outcome, position, numbers[:, j])
        for j, c in enumerate(ahead.columns[2:])
    }
    columns = {"Time": labels[n:] + totals, "Forecast": text["forecast"]}
    for level in (80, 95) if "lower_80" in text else ():
        pairs = zip(text[f"lower_{level}"], text[f"upper_{level}"], strict=True)
        columns[f"{level}% range"] = [f"{low} to {high}" for low, high in pairs]
    rows = list(zip(*columns.values(), strict=True))
    notes = []
    if history.count() < whole.count():
        notes.append(
            f"The chart has the last {history.count():,} of {whole.count():,} figures."
        )
    if len(ahead) > _MOST_STEPS:
        rows = [*rows[: _MOST_STEPS - 1], *rows[len(ahead) - 1 :]]
        notes.append(f"The table has the first {_MOST_STEPS - 1} steps and the last.")
    repairs = outcome.repairs[outcome.repairs["series"] == name]
    used = repairs.set_index("time")["used"].reindex(history.index).to_numpy(float)
    if not np.isnan(used).all():
        notes.append("A ring marks what was used in place of a missing or odd figure.")
    last = _shown(outcome, position, history.iloc[-1])[0]
    actual = [labels[n - 1], last, "actual figure", ""]
    if len(columns) == 2:
        actual = [f"{labels[n - 1]}, actual", last]
    if contest and name in contest.errors.index and outcome.name in contest.errors:
        own, rule = shown(
            contest.errors.loc[name, [outcome.name, contest.best_rule]], short=True
        )
        notes.append(
            f"Average miss in the backtest: {own} ({contest.best_rule}: {rule})."
        )
    return "".join(
        [
            "<article>",
            tag("h3", _with_unit(outcome, position)),
            chart(name, history.to_numpy(), used, ahead.iloc[:, 2:], times, labels),
            table(list(columns), [actual, *rows], {actual[0]: "quiet", "Total": "own"}),
            tag("p", " ".join(notes), "quiet") if notes else "",
            "</article>",
        ]
    )


def _recent(outcome: Outcome, position: int) -> pd.Series:
    """As many steps as leave the forecast a fair share of the chart; NaN in gaps."""
    batch, horizon = outcome.subject.batch, outcome.horizon
    calendar, rows = batch.calendar, slice(*batch.offsets[position : position + 2])
    seasons = 2 * (calendar.seasonal_period or 1)
    count = max(4 * horizon, min(seasons, 6 * horizon), 12)
    ticks = batch.ticks[rows]
    if ticks[-1] - ticks[0] < 1.5 * count * calendar.stride:  # too little to cut off
        count *= 2
    steps = ticks[-1] - calendar.stride * np.arange(count)[::-1]
    steps = steps[steps >= ticks[0]]
    values = pd.Series(batch.values[rows], ticks).reindex(steps)
    return values.set_axis(calendar.times(steps))
