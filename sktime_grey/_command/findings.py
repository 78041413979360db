"""What the model found in the figures, as rows of text for the screen or the report."""

from sktime_grey import AutoGrey
from sktime_grey._autogrey import tables
from sktime_grey._autogrey.edition import MISSING
from sktime_grey._command.figures import shown
from sktime_grey._command.outcome import Outcome

REPAIR_HEADINGS = ["Series", "Time", "Figure", "Used", "Why"]


def repairs(outcome: Outcome, most: int) -> tuple[list[list[str]], str]:
    """At most so many replaced or filled figures, and a sentence on how many."""
    found = outcome.repairs
    if found.empty:
        return [], ""
    # Holes are in the file for all to see, so odd figures come first.
    ranked = found.assign(hole=found["reason"] == MISSING)
    some = found.loc[
        ranked.sort_values(["hole", "time"], ascending=[True, False])
        .index[:most]
        .sort_values()
    ]
    rows = [
        [str(row.series), time, *shown([row.value, row.used]), row.reason]
        for row, time in zip(
            some.itertuples(), outcome.subject.labels(some["time"]), strict=True
        )
    ]
    holes = int(ranked["hole"].sum())
    counts = {"filled": holes, "replaced as odd": len(found) - holes}
    said = " and ".join(f"{count:,} {what}" for what, count in counts.items() if count)
    listed = f" Here are {most} of them." * (len(found) > most)
    return rows, f"For the forecast only, figures were mended: {said}.{listed}"


def effects(outcome: Outcome, most: int) -> list[str]:
    """What each driver does, and each holiday that clearly does anything."""
    subject, count = outcome.subject, int(outcome.usable.sum())
    if not isinstance(outcome.model, AutoGrey):
        return []
    found = tables.effects(outcome.model._fitted, subject.names[outcome.largest(most)])
    if found.empty:
        return []
    own = found["driver"].isin(
        [] if subject.drivers is None else subject.drivers.columns
    )
    clear = found["lower_80"] * found["upper_80"] > 0
    found = found[own | clear]
    lines = (
        found["meaning"] if count == 1 else found["series"] + ": " + found["meaning"]
    ).tolist()
    rest = [f"These are the {most} largest of {count:,} series."] * (count > most)
    return (lines or ["No holiday has a clear effect."]) + rest
