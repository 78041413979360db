"""Out-of-sample accuracy and interval coverage on a forecasting competition.

M3 is the development set. Tune nothing on the others.
"""

import argparse
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from statsforecast import StatsForecast, models

import sktime_grey as grey
from benchmarks.competitions import Track, load_track, load_tracks
from benchmarks.report import print_table
from sktime_grey import baselines

PEERS = ["AutoETS", "AutoTheta", "DynamicOptimizedTheta"]
LEVELS = [80, 95]
SAMPLE = 100
# Without drivers, gaps or interval data these are GM11 or DGM11, or do not apply.
LEFT_OUT = [grey.GM1N, grey.DGM1N, grey.GMC1N, grey.UnevenGM, grey.IntervalGrey]


class Forecasts(NamedTuple):
    """Point forecasts, and the lower and upper bounds at each level."""

    point: np.ndarray
    bounds: dict[int, list[np.ndarray]]


def run_peers(track: Track) -> dict[str, Forecasts]:
    peers = [getattr(models, name)(season_length=track.sp) for name in PEERS]
    peers += [
        models.SeasonalNaive(track.sp, alias="seasonal naive"),
        models.RandomWalkWithDrift(alias="drift"),
    ]
    data = track.panel().reset_index()
    table = StatsForecast(peers, freq=1).forecast(len(track.fh), data, level=LEVELS)
    return {
        name: Forecasts(
            track.shaped(table[name]),
            {
                level: [
                    track.shaped(table[f"{name}-{side}-{level}"])
                    for side in ("lo", "hi")
                ]
                for level in LEVELS
            },
        )
        for name in map(str, peers)
    }


def run_grey(model: Any, track: Track) -> Forecasts | None:
    """None if any series is too short for the model."""
    if "sp" in model.get_param_names():
        model = model.clone().set_params(sp=track.sp)
    if len(model.set_config(on_error="nan").fit(track.panel()).failures_):
        return None
    table = model.predict_interval(track.fh, coverage=[level / 100 for level in LEVELS])
    bounds = {
        level: [
            track.shaped(table["y", level / 100, side]) for side in ("lower", "upper")
        ]
        for level in LEVELS
    }
    return Forecasts(track.shaped(model.predict(track.fh)), bounds)


def grey_models() -> dict[str, Any]:
    named = {
        cls.__name__: cls() for cls in grey.all_forecasters() if cls not in LEFT_OUT
    }
    return named | {
        "DGM11(damping=0.8)": grey.DGM11(damping=0.8),
        'DGM11(anchor="last", damping=0.8)': grey.DGM11(anchor="last", damping=0.8),
        "DGSM(damping=0.8)": grey.DGSM(damping=0.8),
    }


def mase_one_by_one(make: Callable[[int], Any], track: Track) -> float:
    forecasts = [
        make(track.sp).fit(pd.Series(x)).predict(track.fh) for x in track.train
    ]
    return track.mase(track.shaped(forecasts))


def print_measures(tracks: list[Track], results: list[dict[str, Any]]) -> None:
    def table(title: str, measure: Callable, digits: int, names: Any = None) -> None:
        rows = [
            [
                name,
                *(
                    r[name] and measure(t, r[name])
                    for t, r in zip(tracks, results, strict=True)
                ),
            ]
            for name in names or results[0]
        ]
        print_table(title, ["Model", *(track.name for track in tracks)], rows, digits)

    leaders = ["AutoGrey", *PEERS]
    table("MASE", lambda t, f: t.mase(f.point), 3)
    ratios = [
        t.mase(r["AutoGrey"].point) / min(t.mase(r[peer].point) for peer in PEERS)
        for t, r in zip(tracks, results, strict=True)
    ]
    print_table(
        "AutoGrey's MASE over the best peer's",
        [*(track.name for track in tracks), "geometric mean"],
        [[*ratios, np.exp(np.log(ratios).mean())]],
    )
    table("sMAPE", lambda t, f: t.smape(f.point), 2, leaders)
    table("Coverage of 95% intervals", lambda t, f: t.coverage(*f.bounds[95]), 1)
    table(
        "Coverage of 80% intervals", lambda t, f: t.coverage(*f.bounds[80]), 1, leaders
    )
    table("MSIS of 95% intervals", lambda t, f: t.msis(*f.bounds[95]), 2, leaders)


def print_overall_smape(tracks: list[Track], results: list[dict[str, Any]]) -> None:
    """Over every forecast of all 3,003 M3 series, as the published records are."""
    other = load_track("m3", "other")
    extra = run_peers(other) | {"AutoGrey": run_grey(grey.AutoGrey(), other)}
    pairs = [*zip(tracks[::2], results[::2], strict=True), (other, extra)]
    weights = [track.test.size for track, _ in pairs]
    names = ["AutoGrey", *PEERS]
    means = [
        np.average([t.smape(r[n].point) for t, r in pairs], weights=weights)
        for n in names
    ]
    print_table("sMAPE over all of M3", names, [means], 2)


def print_slow_baselines(tracks: list[Track]) -> None:
    makers = {
        "AutoGrey": grey.AutoGrey,
        "SARIMA": baselines.sarima,
        "SVR": baselines.svr,
    }
    print_table(
        f"MASE on {SAMPLE} sampled series of each track",
        ["Model", *(track.name for track in tracks)],
        (
            [name, *(mase_one_by_one(make, track.sample(SAMPLE)) for track in tracks)]
            for name, make in makers.items()
        ),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "competition",
        nargs="?",
        default="m3",
        choices=["m3", "m1", "tourism", "us_macro"],
    )
    competition = parser.parse_args().competition
    warnings.showwarning = lambda *args, **kwargs: None  # overflows show in the tables
    tracks = load_tracks(competition)
    ours = grey_models() if competition == "m3" else {"AutoGrey": grey.AutoGrey()}
    results = [
        run_peers(track)
        | {name: run_grey(model, track) for name, model in ours.items()}
        for track in tracks
    ]
    print_measures(tracks, results)
    if competition == "m3":
        print_overall_smape(tracks, results)
        print_slow_baselines(tracks)


if __name__ == "__main__":
    main()
