import asyncio
import math
import subprocess
import sys
from urllib.parse import parse_qsl
from urllib.request import ProxyHandler, build_opener

import numpy as np
import pandas as pd
import pytest
from tables import IMG, patients_table

import dashboards
from dashboards.session import links
from dashboards.session.datasets import load
from dashboards.session.state import State
from dashboards.session.tables import Upload, open_frame, open_upload
from dashboards.views.walk.results import explore


def read(frame, **options):
    return open_upload(Upload("t.csv", frame.to_csv(index=False).encode(), options))


def answered(frame, y, **options):
    state = State()
    links.open_file(state, read(frame, **options))
    state.choose_roles(state.table.with_responses((y,)))
    return state


def reloaded(state, choice):
    again = State()
    assert links.restore(again, dict(parse_qsl(links.to_query(state)))) == []
    links.open_file(again, choice)
    return again


def test_a_file_is_asked_about_until_a_visitor_or_a_link_names_y():
    state, choice = State(), read(patients_table())
    links.open_file(state, choice)
    assert state.data_request() is None and reloaded(state, choice).awaits_response
    state.choose_roles(choice.with_responses(("relapse",)))
    assert reloaded(state, choice).data_request().choice.y == ("relapse",)


def test_new_data_starts_from_automatic_tuning_and_old_data_keeps_its_own():
    state = answered(patients_table(), "relapse")
    automatic = state.tuning()
    state.param.update(a=2.0, w={"dose": 1.0})
    state.show_example(walk="direct")
    state.choose_data(source="upload")
    assert (state.a, state.walk, state.w) == (2, "revdir", {"dose": 1})
    links.open_file(state, read(patients_table(100)))
    assert (state.tuning(), state.w) == (automatic, {})


def test_w_the_bounds_and_the_codes_come_back_but_only_for_their_own_response():
    state = answered(patients_table(), "age", missing=["20", "7,5"], keep_codes=True)
    state.param.update(w={"dose": math.nan, "ward": "(missing)", "level": 6.5}, y_low=18.0)
    kept = links.to_query(state, whole=True)
    again = reloaded(state, read(patients_table()))
    assert again.table.table.read.codes == {"age": ["20"]}
    links.recall(again, kept)
    assert again.y_low == 18 and links.to_query(again, whole=True) == kept
    other = answered(patients_table(), "level")
    links.recall(other, kept)
    assert (other.w, other.y_low) == ({}, None)


def test_gaps_cost_rows_only_with_the_papers_estimator():
    state = answered(patients_table(), "relapse")
    dataset = load(state.data_request())
    assert dataset.X.shape == (300, 5) and dataset.warnings == ()
    state.choose_estimator("paper")
    dataset = load(state.data_request())
    assert dataset.X.equals(state.table.table.read.frame.drop(columns=[IMG, "relapse"]).dropna())
    assert IMG in dataset.warnings[0]
    assert dataset.point({"dose": math.nan}) == dataset.default_point


def test_a_copy_of_y_and_groups_lost_from_view_are_said_beside_the_answer():
    state = answered(patients_table().assign(log_age=lambda f: np.log(f["age"])), "age")
    dataset = load(state.data_request())
    assert dataset.copies == ("log_age",) and "nearly a copy" in dataset.warnings[0]
    state.choose_roles(state.table.without(dataset.copies))
    state.lost_groups = True
    (warning,) = load(reloaded(state, state.table).data_request()).warnings
    assert "rows come in groups" in warning


def test_explore_leads_with_what_matters_and_leaves_out_a_row_with_gaps(opened):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.normal(size=(300, 20))).add_prefix("x")
    frame["y"] = frame["x17"] + 0.3 * rng.normal(size=300)
    frame.loc[:30, "x3"] = np.nan
    fit = opened(source="upload", upload=read(frame), estimator="studentized").fit
    result = explore(fit, fit.dataset.row(5), row=5)
    assert (result.names[0], len(result.names), result.left_out) == ("x17", 8, 5)


def test_a_frame_keeps_its_values_whatever_its_types():
    frame = pd.DataFrame(
        {0: np.arange(30) / 7, "mixed": [1, "a", None] * 10, "y": [True, False] * 15}
    )
    choice = open_frame(frame.assign(band=pd.cut(frame[0], 3)), 0)
    assert (choice.y, choice.x) == (("0",), ("mixed", "y", "band"))
    assert choice.table.read.frame["0"].tolist() == frame[0].tolist()
    assert choice.table.read.frame["mixed"].isna().sum() == 10
    for y, reason in [("ward", "it is constant"), ("z", "no column 'z'")]:
        with pytest.raises(ValueError, match=reason):
            dashboards.show(patients_table().assign(ward="east"), y)


def test_show_returns_at_once_in_a_notebook_and_can_be_stopped():
    async def cell():
        return dashboards.show(patients_table(), browser=False)

    app, fetch = asyncio.run(cell()), build_opener(ProxyHandler({})).open
    with fetch(app.url) as page:
        assert b"<title>CDRodeo</title>" in page.read()
    app.stop()
    with pytest.raises(OSError):
        fetch(app.url)


def test_importing_the_package_loads_neither_pandas_nor_panel():
    check = "import dashboards, sys; sys.exit('pandas' in sys.modules or 'panel' in sys.modules)"
    subprocess.run([sys.executable, "-c", check], check=True)
