"""Clocks, stamps, codes, limits, orders of levels, and kinds that are set."""

import io
from datetime import time

import numpy as np
import pandas as pd
import pytest

from rodeo_core import PooledRodeo, predict_rows, read_table, select
from rodeo_core.clocks import Clock, parse_clock
from rodeo_core.columns import describe
from rodeo_core.reading import TableError


def read(cells, name="v", **options):
    frame = pd.DataFrame({name: cells, "k": np.arange(len(cells)) + 0.5})
    return read_table(frame.to_csv(index=False).encode(), **options)


@pytest.mark.parametrize(
    ("cells", "first"),
    [
        (["07:35", "23:10", ""], time(7, 35)),
        (["7:35 PM", "12:05 AM"], time(19, 35)),
        (["2:09:37", "3:10:00", "NA"], pd.Timedelta("2:09:37")),
        (["59:30", "1:02:10"], pd.Timedelta("0:59:30")),
        (["20141013T093000", "20150225T000000"], pd.Timestamp("2014-10-13 09:30")),
        (["02134", "90210"], "02134"),
        (["01", "12"], 1),
        (["1:20", "1:40"], "1:20"),
        (["<0.6", "1", "2", "3", "4", "5", "6.5"], 0.6),
        ([">2", "1", "2", ">2", ">2", "1", "2"], ">2"),
    ],
)
def test_what_is_detected_and_new_rows_follow(cells, first):
    table = read(cells)
    assert table.frame["v"][0] == first
    assert read(cells[:1], like=table).frame["v"][0] == first


@pytest.mark.parametrize(
    ("text", "form"),
    [("07:35", "time"), ("07:35:10", "time"), ("26:09:30", "duration"), ("1:02.35", "duration")],
)
def test_clocks_print_as_written(text, form):
    assert str(Clock(parse_clock(text, form), form)) == text


def test_kinds_can_be_set():
    assert read(["02134", "90210"], kinds={"v": "number"}).frame["v"][0] == 2134
    assert read([20141013, 20150101], kinds={0: "date"}).frame["v"][0].day == 13
    levels = read([10, 9, 100], kinds={"v": "category"}).frame["v"]
    assert describe(levels, True).levels == ("9", "10", "100")
    for kinds, message in (({"v": "time"}, "“a”"), ({"w": "date"}, "no col"), ({0: "x"}, "one of")):
        with pytest.raises(TableError, match=message):
            read(["a", "b"], kinds=kinds)


@pytest.mark.parametrize(
    "levels",
    ["L M H", "disagree neutral agree unsure", "Mon Tue Thur", "w2 w9 w10", "<5 5-10 11-20 >20"],
)
def test_levels_take_a_sensible_order(levels):
    assert describe(pd.Series(levels.split()[::-1]), True).levels == tuple(levels.split())


def test_a_declared_order_survives_parquet():
    file = io.BytesIO()
    pd.DataFrame({"v": pd.Categorical(list("abc"), list("cab"))}).to_parquet(file)
    assert describe(read_table(file.getvalue()).frame["v"], True).levels == tuple("cab")


def test_times_wrap_round_midnight():
    rng = np.random.default_rng(0)
    minutes = rng.integers(0, 1380, 200)  # none after 23:00
    X = read([f"{m // 60:02}:{m % 60:02}" for m in minutes]).frame[["v"]]
    y = 2 * np.sin(2 * np.pi * minutes / 1440) + 0.2 * rng.normal(size=200)
    before, after = PooledRodeo().fit(X, y).predict(pd.DataFrame({"v": ["23:59", "0:01"]}))
    assert abs(before - after) < 0.3


def test_rows_below_a_limit_keep_the_median_down():
    rng = np.random.default_rng(0)
    x = rng.normal(size=300)
    y = np.exp(x + 0.5 * rng.normal(size=300)).round(2)
    frame = read(np.where(y < 0.6, "<0.6", y.astype(str))).frame
    chosen = select(frame.assign(k=x), "v")
    assert len(chosen.Y) == 300 and "0.6 or less" in chosen.warnings[0]
    found = predict_rows(PooledRodeo().fit(chosen.X, chosen.Y), {"k": [-1.0, 0.5]})
    assert found["median"].tolist() == pytest.approx([0.6, np.exp(0.5)], rel=0.15)


def test_giveaways_and_labels_are_named():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.normal(size=(300, 3)), columns=list("abc"))
    frame["total"], frame["left"] = frame.a + frame.b, frame.c + rng.normal(size=300) > 0
    frame["why"] = np.where(frame.left, rng.choice(["cost", "moved"], 300), None)
    assert select(frame, "total", missing="keep").copies == ["a", "b"]
    chosen = select(frame, "left", missing="keep")
    assert chosen.copies == chosen.leaks == ["why"]
    assert len(chosen.warnings) == 1 and "'why' is filled only when" in chosen.warnings[0]
    shop, dose = rng.integers(0, 30, (2, 300))
    y = rng.normal(size=30)[shop] + dose / 10
    (note,) = select(pd.DataFrame({"shop": shop, "dose": dose, "y": y}), "y").notes
    assert "'shop'" in note
