from urllib.parse import parse_qsl

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from tables import BRACES, FORMULA, IMG, hostile_table, save_european

from dashboards.session import links
from dashboards.session.state import State
from dashboards.session.tables import Upload, open_upload


def opened_from(query):
    state = State()
    return state, links.restore(state, dict(parse_qsl(query, keep_blank_values=True)))


def values(state):
    return {name: getattr(state, name) for name in links.WATCHED}


def test_a_version_1_link_keeps_its_meaning():
    state, notices = opened_from(
        "v=1&tab=distribution&data=example&example=spread&d1=5&n=2000&seed=7&estimator=paper&a=-3"
        "&beta=0.7&h0=0.25&fx=both&stop=1%2Fn&walk=direct&kernel=biweight&view=landscape&step=4"
        "&low=-9&level=0.5&decoys=True&lesson=both&experiment=n&size=paper&focus=x2&w.x1=0.1&w.y=-2"
    )
    assert notices == []
    expected = State(
        tab="distribution", example="spread", d1=5, n=2000, seed=7, a=-3, beta=0.7, h0=0.25,
        f_x="both", stop="1/n", walk="direct", kernel="biweight", view="landscape", step=4,
        y_low=-9, level=0.5, decoys=True, lesson="both", experiment="n", experiment_size="paper",
        focus="x2", w={"x1": 0.1, "y": -2},
    )  # fmt: skip
    assert values(state) == values(expected)
    assert values(opened_from(links.to_query(state))[0]) == values(state)


def test_a_sample_table_round_trips_with_its_roles_and_w():
    state = State()
    state.choose_data(source="sample", sample="diamonds")
    state.choose_roles(state.table.with_responses(("depth",)))
    state.param.update(estimator="paper", y_low=0.0, w={"cut": "Very Good", "carat": 1 / 3})
    restored, notices = opened_from(links.to_query(state))
    assert notices == [] and values(restored) == values(state)


@pytest.mark.parametrize(
    "bad",
    ["n=12", "d1=2.5", "a=nan", "beta=", "tab=<b>", "w.x9=1", "w.x1=abc", "colour=red", "v=2"],
)
def test_a_bad_field_falls_back_alone_with_a_notice(bad):
    state, notices = opened_from(f"seed=5&{bad}&h0=0.5&w.y=1")
    assert len(notices) == 1
    assert values(state) == values(State(seed=5, h0=0.5, w={"y": 1}))


@given(
    st.dictionaries(
        st.sampled_from([*links._FIELDS, "x", "y", "log", "group", "file", "w.cut"]),
        st.text(max_size=5),
    ),
    st.sampled_from(["example", "sample", "upload"]),
)
def test_no_link_can_break_the_page(fields, source):
    state = State()
    links.restore(state, fields | {"data": source})
    assert links.to_query(state).startswith("v=1")


def test_a_link_names_an_upload_but_holds_none_of_its_data(tmp_path):
    upload = open_upload(Upload.of(save_european(hostile_table(), tmp_path / "mine.csv"), {}))
    state = State()
    links.open_file(state, upload)
    state.choose_roles(upload.with_responses((BRACES,)))
    state.param.update(w={IMG: 0.123}, focus=FORMULA, y_low=-77.0, a=2.0, tab="explore")
    query = links.to_query(state)
    assert set(dict(parse_qsl(query))) == {"v", "data", "estimator", "a", "file", "x", "y", "log"}
    assert not any(text in query for text in ("img", "0.123", "77", "%7B"))

    restored, notices = opened_from(query)
    assert notices == [] and restored.wanted_file.name == "mine.csv"
    assert links.to_query(restored) == query
    links.open_file(restored, upload)
    assert restored.table == state.table and restored.a == 2


def test_the_group_goes_by_position_and_has_no_other_role():
    state, notices = opened_from("v=1&data=sample&x=1-2-8&group=8&law=walks")
    assert notices == [] and state.table.group == ("age",) and "age" not in state.table.x
    assert values(opened_from(links.to_query(state))[0]) == values(state) and not state.pooled
    assert "age" in state.table.with_group(()).x
    assert state.table.with_responses(("age",)).group == ()
    for bad in ("9", "1-2", "77"):
        state, notices = opened_from(f"v=1&data=sample&group={bad}")
        assert len(notices) == 1 and state.table.group == ()


def test_a_link_reopens_the_same_sheet_or_says_that_it_cannot(tmp_path):
    path = tmp_path / "years.xlsx"
    with pd.ExcelWriter(path) as book:
        for year in (2022, 2023):
            table = pd.DataFrame({"x": [1.5, 2.5, 0.5], "y": [year + 0.5, 1, 2]})
            table.to_excel(book, sheet_name=str(year), index=False)
    state = State()
    links.open_file(state, open_upload(Upload.of(path, {"sheet": "2023", "header": 1})))
    query = links.to_query(state)
    for link, sheet, problems in ((query, "2023", 0), (query.replace("2023", "gone"), "2022", 1)):
        restored, _ = opened_from(link)
        links.open_file(restored, open_upload(Upload.of(path, {})))
        assert (restored.table.table.read.sheet, len(restored.link_notices)) == (sheet, problems)


def test_a_linked_file_is_read_once_and_the_links_way():
    state, _ = opened_from("v=1&data=upload&file=t.csv&decimal=,&delimiter=%3B")
    upload = Upload("t.csv", b"x;y\n1,500;2,250\n3,125;4,750\n")
    choice = links.read_file(upload, None, state.wanted_file)
    links.open_file(state, choice)
    assert state.upload.table is choice.table
    assert choice.table.read.frame["x"].tolist() == [1.5, 3.125]


@pytest.mark.parametrize("present", [[], ["n", "a"]])
def test_a_presentation_and_the_first_lesson_round_trip(present):
    state = State(tab="learn", lesson="window", present=present, own_walks=True)
    restored, notices = opened_from(links.to_query(state))
    assert notices == [] and values(restored) == values(state) and restored.lesson == "window"
    assert "present=a-b was ignored" in opened_from("present=a-b")[1][0]
