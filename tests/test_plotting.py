"""What the pictures show."""

import sys
import warnings

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager
from numpy.testing import assert_allclose
from sktime.split import ExpandingWindowSplitter

from sktime_grey import DGGM, GM11, PSO, IntervalGrey, compare, datasets, plotting
from sktime_grey.plotting import _canvas
from tests.support import panel_of

GDP = datasets.load_gdp()


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def lines_of(ax):
    return {line.get_label(): line.get_ydata() for line in ax.lines}


def test_forecast_picture():
    model = GM11().fit(panel_of({"b": GDP * 2, "a": GDP[:10]}), fh=[1])
    ax = plotting.plot_forecast(model, 3, series="a", actual=GDP[10:])
    lines, alone = lines_of(ax), GM11().fit(GDP[:10])
    assert_allclose(lines["history"], GDP[:10])
    assert_allclose(lines["in-sample fit"], alone.predict(GDP.index[:10]))
    assert_allclose(lines["forecast"], alone.predict(3))
    assert_allclose(lines["actual"], GDP[10:])
    widest = ax.collections[-1].get_paths()[0].vertices[:, 1].max()
    assert widest == alone.predict_interval(3, coverage=0.95).max(axis=None)
    assert list(model.fh.to_pandas()) == [1]
    with pytest.raises(ValueError, match="series="):
        plotting.plot_forecast(model, 3, ax=ax)
    assert ax.get_title() == "a: GM11()"


def test_a_panel_is_a_grid_that_says_why_a_series_has_no_forecast():
    y = panel_of({"$a^$": GDP[:10], "short": GDP[:2], "blank": GDP * np.nan})
    model = GM11().set_config(on_error="nan").fit(y)
    later = panel_of({"$a^$": GDP[10:]})
    good, short, blank = plotting.plot_forecast(model, 3, actual=later)
    good.figure.canvas.draw()  # a name is not a formula
    assert [ax.get_title() for ax in (good, short, blank)] == ["$a^$", "short", "blank"]
    assert_allclose(lines_of(good)["forecast"], GM11().fit(GDP[:10]).predict(3))
    assert_allclose(lines_of(good)["actual"], GDP[10:])
    assert_allclose(lines_of(short)["history"], GDP[:2])
    assert short.texts[0].get_text().startswith("No forecast: it is too short")
    assert "missing" in blank.texts[0].get_text()


def test_a_large_panel_shows_its_largest_series_or_those_asked_for():
    y = panel_of({("ns"[i % 2], i): GDP * i for i in range(1, 16)}, ["r", "p", "t"])
    model = GM11().fit(y)

    def titles(**choice):
        grid = plotting.plot_forecast(model, 1, coverage=None, **choice)
        return [ax.get_title() for ax in grid]

    assert titles()[::11] == ["s / 15", "n / 4"]
    assert "12 largest of 15" in plt.gcf().get_suptitle()
    assert titles(series=[("s", 3), ("n", 2)]) == ["s / 3", "n / 2"]
    assert len(titles(series="n")) == 7
    with pytest.raises(KeyError, match="no series 'w'"):
        titles(series="w")


def test_a_date_off_the_calendar_spoils_only_its_own_chart():
    weeks = pd.Series(
        [3.0, 4, 6, 7, 9], pd.date_range("2021-01-04", periods=5, freq="7D")
    )
    odd = weeks.rename({weeks.index[1]: pd.Timestamp("2021-01-12")})[:4]
    model = GM11().set_config(on_error="nan").fit(panel_of({"odd": odd, "good": weeks}))
    failed, good = plotting.plot_forecast(model, 1)
    assert failed.texts[0].get_text().startswith("No forecast")
    assert_allclose(lines_of(good)["in-sample fit"], GM11().fit(weeks).fitted_values())
    assert model.fitted_values().loc["odd", "y"].isna().all()


def test_each_column_gets_a_chart():
    model = GM11().fit(pd.DataFrame({"a": GDP, "b": 2 * GDP}))
    first, second = plotting.plot_forecast(model, 2)
    assert (first.get_title(), second.get_title()) == ("a", "b")
    assert_allclose(lines_of(second)["history"], 2 * GDP)
    assert plotting.plot_forecast(model, 2, column="b").get_title() == "b: GM11()"


@pytest.mark.parametrize("errors", [[1, 1.1, 1.3, 50, 900], [0, 0, 0, 2, 3], [1, 1e9]])
def test_comparison_bars_differ_as_the_errors_do(errors):
    ax = plotting.plot_comparison(pd.DataFrame({"rank": 1, "MASE": errors}))
    ax.figure.canvas.draw()
    drawn = np.array([bar.get_window_extent().width for bar in ax.patches])
    assert ((np.diff(drawn) > 1) == (np.diff(errors) > 0)).all()
    assert drawn.max() < ax.get_window_extent().width
    assert ("logarithmic" in ax.get_xlabel()) == (max(errors) > 10)


def test_interval_series_are_bands():
    ax = plotting.plot_forecast(IntervalGrey().fit(datasets.load_power_intervals()), 3)
    assert [band.get_label() for band in ax.collections] == ["history", "forecast"]


def test_comparison_marks_a_failure():
    table = compare(GDP, [DGGM(4), GM11()], ExpandingWindowSplitter(1, 10))
    ax = plotting.plot_comparison(table, "RMSE")
    assert ax.patches[0].get_width() == table["RMSE"].iloc[0]
    assert ax.texts[1].get_text() == "failed"


def test_convergence():
    found = PSO(5, 9).minimize(lambda x: x[:, 0] ** 2, [(-1, 2)])
    assert_allclose(
        lines_of(plotting.plot_convergence({"a": found}))["a"], found.history
    )


def test_convergence_of_a_fitted_model():
    model = GM11(background=None, optimizer=PSO(5, 9))
    alone = model.clone().fit(GDP)
    lines = lines_of(plotting.plot_convergence({"PSO": alone}))
    assert_allclose(lines["PSO"], alone.history_)
    model.fit(panel_of({"a": GDP[:8], "b": GDP}))
    assert_allclose(lines_of(plotting.plot_convergence(model))["b"], alone.history_)
    with pytest.raises(TypeError, match=r"optimizer=GWO\(\)"):
        plotting.plot_convergence(GM11().fit(GDP))


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "seaborn", None)
    with pytest.raises(ImportError, match=r"\[plot\]"):
        plotting.plot_interval_series(datasets.load_power_intervals())


def test_chinese_is_drawn_with_a_font_that_matplotlib_has_not_listed(
    tmp_path, monkeypatch
):
    font = FontBuilder(1000)  # one letter, which is blank
    font.setupGlyphOrder([".notdef", "letter"])
    font.setupCharacterMap({ord("电"): "letter"})
    font.setupGlyf(dict.fromkeys([".notdef", "letter"], TTGlyphPen(None).glyph()))
    font.setupHorizontalMetrics(dict.fromkeys([".notdef", "letter"], (1000, 0)))
    font.setupHorizontalHeader(ascent=800, descent=-200)
    font.setupNameTable({"familyName": "Aaa", "styleName": "Regular"})
    font.setupPost()
    font.save(path := str(tmp_path / "new.ttf"))
    known = font_manager.fontManager
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: [path])
    monkeypatch.setattr(known, "ttflist", list(known.ttflist))
    monkeypatch.setattr(_canvas, "_chinese_fonts", _canvas._chinese_fonts.__wrapped__)
    ax = plotting.plot_forecast(GM11().fit(GDP.rename("电")), 1)
    assert "Aaa" in ax.title.get_fontfamily()
    with warnings.catch_warnings():
        warnings.filterwarnings("error", "Glyph")
        ax.figure.canvas.draw()
