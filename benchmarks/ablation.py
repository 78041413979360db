"""What each ingredient of AutoGrey is worth: MASE on M3 without it, over with it."""

import numpy as np

from benchmarks.competitions import Track, load_tracks
from benchmarks.report import print_table
from sktime_grey import AutoGrey

_ENDLESS = 1e200

WITHOUT = {
    "seasons": {"season_doubt": _ENDLESS},
    "shrinking the seasons": {"season_doubt": 0.0},
    "recency in the seasons": {"season_memory": 1.0},
    "growth": {"growth_doubt": _ENDLESS},
    "shrinking and damping by trust": {"growth_doubt": 0.0},
    "damping by trust": {"untrusted_damping": 0.0},
    "clipping the changes": {"outlier_limit": _ENDLESS},
    "the momentum": {"momentum_prior": 0.0},
    "the DGM": {"dgm_prior": 0.0},
    "fading outvoted members": {"outvoted_fade": 0.0},
    "smoothing the level": {"yearly_agility": 1e6},
    "the level's prior": {"yearly_agility": 0.0, "agility_per_log_period": 0.0},
    "weighing by one-step errors": {"evidence": 0.0},
}


def mase(track: Track, **changes: float) -> float:
    class Ablated(AutoGrey):
        _recipe = AutoGrey._recipe._replace(**changes)

    forecasts = Ablated(track.sp).fit(track.panel()).predict(track.fh)
    return track.mase(track.shaped(forecasts))


def main() -> None:
    tracks = load_tracks("m3")
    whole = np.array([mase(track) for track in tracks])
    rows = []
    for name, changes in WITHOUT.items():
        ratios = np.array([mase(track, **changes) for track in tracks]) / whole
        rows.append([name, *ratios, np.exp(np.log(ratios).mean())])
    header = ["Without", *(track.name for track in tracks), "geometric mean"]
    print_table("MASE relative to the whole model", header, rows)


if __name__ == "__main__":
    main()
