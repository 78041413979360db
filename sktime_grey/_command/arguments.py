"""The flags, and all that can be checked before any work is done."""

import argparse
import sys
from collections.abc import Sequence
from dataclasses import fields
from itertools import combinations
from pathlib import Path
from typing import Any

import sktime_grey
from sktime_grey import AutoGrey, datasets
from sktime_grey._base.models.settings import check_settings
from sktime_grey._command.models import choosable
from sktime_grey._extras import require
from sktime_grey._files.options import PERIODS, Options
from sktime_grey._files.writers import TABLE_SUFFIXES

DATASETS = [name.removeprefix("load_") for name in datasets.__all__]
_LONGEST_HORIZON = 10_000
_SETTINGS = ("edition", "holidays", "lower", "upper", "point")
# Shortened flags that earlier releases took, and that later flags would make ambiguous
_SHORTENED = {
    "--a": "--all",
    "--e": "--encoding",
    "--ho": "--horizon",
    "--m": "--model",
}
_SHORTENED |= {"--o": "--out", "--p": "--plot", "--s": "--sheet", "--t": "--time"}
_SHORTENED |= dict.fromkeys(["--n", "--no", "--no-"], "--no-dayfirst")
_READING = {field.name for field in fields(Options)}


def parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    """The flags, with ``reading`` for those of the reader. Exits with 2 if wrong."""
    parser = _parser()
    words = (
        word.partition("=")
        for word in (sys.argv[1:] if arguments is None else arguments)
    )
    flags = parser.parse_args([_SHORTENED.get(a, a) + b + c for a, b, c in words])
    try:
        given = {
            n: v for n, v in vars(flags).items() if n in _READING and v is not None
        }
        given |= {n: tuple(v) for n, v in given.items() if isinstance(v, list)}
        flags.reading = Options(**given, as_flags=True)
        _check_source(flags.source, list(given))
        if flags.horizon is not None and not 1 <= flags.horizon <= _LONGEST_HORIZON:
            raise ValueError(f"--horizon must be from 1 to {_LONGEST_HORIZON:,}")
        flags.model = flags.model and _model_named(flags.model)
        flags.settings = _settings(flags)
        _check_outputs(flags)
    except (ValueError, ImportError, OSError) as error:
        parser.exit(2, f"{parser.prog}: {error}\n")
    return flags


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "sktime-grey",
        description="Forecast the series in a spreadsheet, and test the model on "
        "their past against simple rules.",
        epilog="Exit status: 0 if every series was forecast, 3 if only some were, 1 "
        "if none was or a file cannot be read or written, 2 for a wrong argument.",
    )
    add = parser.add_argument
    add(
        "source",
        nargs="?",
        default="power_generation",
        metavar="FILE",
        help=f"a text file such as CSV, a workbook, or a bundled dataset: "
        f"{', '.join(DATASETS)} (default: %(default)s)",
    )
    add(
        "--horizon",
        type=int,
        metavar="N",
        help="steps ahead (default: 5, or as far as the drivers go)",
    )
    add("--total", action="store_true", help="also forecast the sum over those steps")
    add(
        "--model",
        metavar="NAME",
        help=f"one of {', '.join(choosable())} (default: AutoGrey)",
    )
    add("--all", action="store_true", help="backtest every model, as for a dataset")
    add("--version", action="version", version=sktime_grey.__version__)

    add = parser.add_argument_group("what to save").add_argument
    add("--out", type=Path, metavar="FILE", help="the forecasts, as .csv or .xlsx")
    add("--report", type=Path, metavar="FILE", help="a page with charts, as .html")
    add("--plot", type=Path, metavar="FILE", help="a picture, such as forecast.png")

    repeated: dict[str, Any] = {"metavar": "COLUMN", "action": "append"}
    group = parser.add_argument_group(
        "what to forecast", f"A PERIOD is one of {', '.join(PERIODS)}."
    )
    add = group.add_mutually_exclusive_group().add_argument
    period: dict[str, Any] = {
        "metavar": "PERIOD",
        "choices": PERIODS,
        "type": str.lower,
    }
    add("--sum-by", help="add up rows, such as orders", **period)
    add("--average-by", help="average rows, such as prices", **period)
    group.add_argument(
        "--only", metavar="NAME", action="append", help="a series; may be repeated"
    )

    add = parser.add_argument_group("what you know, for AutoGrey").add_argument
    add(
        "--driver",
        help="such as a price; may be repeated. Its future values go in rows "
        "that have no figures",
        **repeated,
    )
    add("--holidays", metavar="COUNTRY", help="a code such as US, CN or DE-BY")
    add("--lower", type=float, metavar="X", help="the least possible figure")
    add(
        "--upper", type=float, metavar="X", help="the greatest, such as 100 for a share"
    )
    add("--point", choices=["median", "mean"], help="means add up (default: median)")
    add("--no-pool", action="store_true", help="learn nothing from the other series")
    add(
        "--edition",
        type=int,
        choices=[1, 2, 3],
        help="for an earlier release's numbers",
    )

    add = parser.add_argument_group(
        "how to read the file",
        "Needed only where a message asks. A COLUMN is a heading or a letter.",
    ).add_argument
    add("--time", metavar="COLUMN", help="the times")
    add("--value", help="the figures; may be repeated", **repeated)
    add("--id", help="the names of the series; may be repeated", **repeated)
    add("--sheet", help="a workbook's sheet, by name or by position from 1")
    add("--decimal", choices=[".", ","], metavar="MARK", help='"." or ","')
    add(
        "--missing",
        metavar="TEXT",
        action="append",
        help="what stands for no figure; may be repeated",
    )
    add("--encoding", metavar="NAME", help="such as cp1252 or gbk")
    add(
        "--dayfirst",
        action=argparse.BooleanOptionalAction,
        help="whether 03/04/2021 is in April",
    )
    return parser


def _check_source(source: str, reading: list[str]) -> None:
    if source in DATASETS:
        if reading:
            flag = reading[0].replace("_", "-")
            raise ValueError(f"--{flag} is for a file, but {source} is a dataset")
    elif Path(source).is_dir():
        raise ValueError(f"{source} is a folder. Name a file in it.")
    elif not Path(source).exists():
        raise ValueError(
            f"there is no file {source}, and the datasets are {', '.join(DATASETS)}"
        )


def _model_named(name: str) -> type:
    models = choosable()
    for known, cls in models.items():
        if known.casefold() == name.casefold().replace("-", " "):
            return cls
    raise ValueError(f"--model {name} is not one of {', '.join(models)}")


def _settings(flags: argparse.Namespace) -> dict[str, Any]:
    """Those of AutoGrey."""
    given = {n: getattr(flags, n) for n in _SETTINGS if getattr(flags, n) is not None}
    for name in [*given, *["driver"] * bool(flags.driver)]:
        if flags.model not in (None, AutoGrey):
            raise ValueError(f"--{name} is for AutoGrey. Leave out --model.")
        if name != "edition" and flags.edition in (1, 2):
            raise ValueError(f"--{name} needs the third edition. Leave out --edition.")
    check_settings(AutoGrey(**given))
    return given


def _check_outputs(flags: argparse.Namespace) -> None:
    suffixes = {"out": TABLE_SUFFIXES, "report": (".html", ".htm"), "plot": ()}
    files = {} if flags.source in DATASETS else {"the input": Path(flags.source)}
    for flag, allowed in suffixes.items():
        if (path := getattr(flags, flag)) is None:
            continue
        allowed = allowed or _picture_suffixes()
        if path.suffix.lower() not in allowed:
            raise ValueError(
                f"--{flag} needs a name that ends in {' or '.join(allowed)}"
            )
        if not path.parent.is_dir():
            raise ValueError(f"--{flag}: there is no folder {path.parent}")
        if path.exists() and not path.is_file():
            raise ValueError(f"--{flag}: {path} is not a plain file")
        files[f"--{flag}"] = path
    for (first, one), (second, other) in combinations(files.items(), 2):
        linked = one.exists() and other.exists() and one.samefile(other)
        if linked or one.resolve() == other.resolve():
            raise ValueError(f"{second} would replace {first}. Choose another name.")


def _picture_suffixes() -> tuple[str, ...]:
    require("seaborn", "plot")
    canvas = require("matplotlib.backend_bases", "plot").FigureCanvasBase
    return tuple(f".{kind}" for kind in canvas.get_supported_filetypes())
