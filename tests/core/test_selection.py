import numpy as np
import pandas as pd
import pytest

from rodeo_core import PooledRodeo, effects, read_table, select
from rodeo_core.selection import can_take_log, is_skewed, typical_row, why_not_response

N = 400


@pytest.fixture
def frame():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.normal(size=(N, 3)), columns=["a", "b", "c"])
    return frame.assign(y=np.exp(frame.a + 0.7 * frame.b + rng.normal(size=N)))


@pytest.fixture
def sparse(frame):
    frame.loc[20, "c"] = np.nan
    return frame.assign(
        pool=pd.Series(["good", "fair"] * 5),
        alley=pd.Series(["paved", "gravel"] * 10, index=range(100, 120)),
        ticked=pd.Series("x", index=range(350)),
    )


def test_only_a_missing_response_drops_a_row_when_gaps_are_kept(sparse):
    sparse.loc[399, "y"] = np.nan
    chosen = select(sparse, "y", missing="keep")
    pd.testing.assert_frame_equal(chosen.X, sparse.drop(columns="y")[:399])
    assert not chosen.warnings


def test_the_emptiest_columns_go_before_the_rows(sparse):
    chosen = select(sparse, "y")
    assert list(chosen.X) == ["a", "b", "c"] and len(chosen.X) == 399
    assert "'pool'" in chosen.warnings[0] and "'alley'" in chosen.warnings[0]


def test_a_named_column_stays_and_its_cost_is_a_warning(sparse):
    chosen = select(sparse, "y", ["a", "alley"])
    assert list(chosen.X) == ["a", "alley"] and "Only 20 of the 400 rows" in chosen.warnings[0]


def test_a_column_that_is_empty_where_y_is_known_is_set_aside(sparse):
    sparse.loc[:9, "y"] = np.nan
    assert "pool" not in select(sparse, "y", missing="keep").X


def test_exclude(frame):
    assert list(select(frame, "y", exclude="a").X) == ["b", "c"]
    assert list(select(frame, "y", ["a", "b"], exclude=["b", "c"]).X) == ["a"]
    for options, message in (
        ({"exclude": ["d"]}, "no column 'd'"),
        ({"exclude": ["y"]}, "is the response"),
        ({"missing": "fill"}, "keep"),
    ):
        with pytest.raises(ValueError, match=message):
            select(frame, "y", **options)


def test_names_identifiers_and_free_text_are_set_aside(frame):
    rng = np.random.default_rng(1)
    useless = {
        "rownames": np.sort(rng.permutation(900)[:N]),
        "Sample Number": np.arange(N) % 150,
        "page_id": rng.integers(0, 5000, N),
        "Comments": pd.Series(["Not enough blood.", "Nest never observed."] * 20),
        "seen": pd.Series([f"the bird left the nest on day {min(i, 9)}" for i in range(40)]),
    }
    useful = {
        "answer": rng.choice(["Neither agree nor disagree at all", "I agree with it fully"], N),
        "note": rng.choice(["A", "B", "C"], N),
        "number": rng.integers(0, 30, N),
    }
    chosen = select(frame.assign(**useless, **useful), "y", missing="keep")
    assert list(chosen.X) == ["a", "b", "c", *useful] and len(chosen.notes) == len(useless)


def test_copies_of_the_response_are_told_from_strong_predictors(frame):
    y, noise = frame.y, frame.c
    copies = {
        "log": np.log(y).round(2).mask(noise > 1),
        "inverse": 1 / y,
        "rounded": y.round(),
        "band": pd.qcut(y, 3, labels=["low", "mid", "high"]).astype(str),
        "large": y > 2,
    }
    strong = {"close": np.log(y) + 0.1 * noise, "mostly": np.log(y) + 0.3 * noise > 0}
    strong |= {"record": y == y.max(), "year": y.rank()}
    chosen = select(frame.assign(**copies, **strong), "y", missing="keep")
    assert chosen.copies == list(copies) and {*copies, *strong} < set(chosen.X)


def test_a_cut_is_a_copy_and_a_large_effect_is_not(frame):
    assert select(frame.assign(y=np.where(frame.a > 1, "yes", "no")), "y").copies == ["a"]
    treated = frame.a > 0
    assert not select(frame.assign(a=treated, y=9 * treated + frame.b), "y").copies


@pytest.mark.parametrize(
    ("values", "reason"),
    [
        ([1.5, 2, None, 3], None),
        (["yes", "no", None], None),
        ([True, False], None),
        (["a", "b", "c"], None),
        ([f"c{k}" for k in range(21)], "21 different texts"),
        ([1, None], "constant"),
        ([None], "empty"),
        (list(pd.date_range("2024", periods=3)), "dates"),
    ],
)
def test_why_a_column_cannot_be_the_response(values, reason):
    found = why_not_response(pd.Series(values * 5))
    assert found is None if reason is None else reason in found


def test_the_helpers_cope_with_gaps(frame):
    gappy = frame.y.astype("Float64").mask(frame.c > 0)
    assert can_take_log(gappy) and is_skewed(gappy) and not can_take_log(gappy[frame.c > 0])
    table = pd.DataFrame(
        {
            "x": [0, 1, 5, 5, 6, 20],
            "paid": pd.array([True, True, None, None, True, False]),
            "z": [1, 1, 1, np.nan, 1, 1],
        }
    )
    assert typical_row(table) == typical_row(table.assign(empty=np.nan)) == 4


def test_one_name_needs_no_list(frame):
    numbered = select(frame.set_axis(range(4), axis=1), y=0, exclude=1)
    assert (list(numbered.X), list(numbered.Y)) == ([2, 3], [0])
    chosen = select(frame.rename(columns={"c": "ab"})[:60], "y", x="ab")
    assert list(chosen.X) == ["ab"]
    assert list(effects(PooledRodeo().fit(chosen.X, chosen.Y), "ab").index) == ["ab"]


@pytest.mark.parametrize("word", ["<LOD", "ND", "1.3k", "inf", "NA", ""])
def test_responses_lost_for_what_they_say_get_a_warning(frame, word):
    cells = frame.y.astype(str).mask(frame.index < 2, word)
    read = read_table(frame.assign(y=cells).to_csv(index=False).encode()).frame
    assert not select(read, "a").warnings
    if word in ("NA", ""):
        assert not select(read, "y").warnings
    else:
        (warning,) = select(read, "y").warnings
        assert "2 row" in warning and f"“{word}”" in warning
        assert not select(read.fillna(0), "y").warnings


def test_a_response_in_two_units_gets_a_warning(frame):
    cells = [f"{1000 * v:.0f} ms" if v < 1 else f"{v:.2f} s" for v in frame.y]
    (warning,) = select(frame.assign(y=cells), "y").warnings
    assert " ms”" in warning and " s”" in warning


@pytest.mark.parametrize(("start", "turn"), [(0, 360), (-180, 360), (0, 2 * np.pi)])
def test_a_response_that_wraps_round_gets_a_warning(frame, start, turn):
    def warned(turns, name):
        y = start + turn * (turns % 1)
        return "angle" in "".join(select(frame[["b"]].assign(**{name: y}), name).warnings)

    assert warned(0.03 + frame.a / 15, "y")
    assert not warned(0.5 + frame.a / 15, "wind_direction")  # far from where it wraps
    assert warned(frame.a, "windDir") and not warned(frame.a, "y")  # spread evenly


def test_a_survival_time_gets_a_warning_even_if_its_event_is_left_out(frame):
    end = np.exp(frame.c)
    study = frame[["a"]].assign(time=np.minimum(frame.y, end), status=frame.y < end)
    for x in (None, "a"):
        (warning,) = select(study, "time", x).warnings
        assert "'status'" in warning and "censored" in warning
    assert not select(study.rename(columns={"time": "income"}), "income").warnings
    assert not select(study.assign(status=frame.c), "time").warnings
    one_end = frame[["a"]].assign(u=frame.y.clip(upper=2), v=frame.y < 2)
    assert "censored" in select(one_end, "u").warnings[0]
    month = np.arange(N) % 12
    assert not select(frame.assign(month=month, december=month == 11), "month").warnings


def test_a_column_of_frequencies_gets_a_warning():
    levels = {"deck": list("ABCD"), "sex": ["f", "m"], "saved": ["no", "yes"]}
    cells = pd.MultiIndex.from_product(levels.values(), names=list(levels)).to_frame(index=False)
    counts = np.random.default_rng(0).poisson(30, 16)

    def warned(table, y, **options):
        return "how often" in "".join(select(table, y, **options).warnings)

    table = cells.assign(Freq=counts)
    assert warned(table, "Freq") and warned(table[2:], "saved")
    assert warned(table, "saved", exclude="Freq")
    assert warned(cells.assign(souls=counts), "saved")
    assert not warned(cells.assign(souls=counts), "souls")  # as any factorial experiment
    assert not warned(pd.concat([table, table]), "Freq")
    assert not warned(cells.assign(Freq=counts + 0.5), "saved")
