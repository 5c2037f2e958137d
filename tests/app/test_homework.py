import json
import random
import re
from base64 import urlsafe_b64encode
from urllib.parse import parse_qsl

import numpy as np
import pytest
from panel.custom import JSComponent

from dashboards.page import _main_area
from dashboards.screens.mystery import MysteryBar, mystery_area
from dashboards.screens.sidebar.panel import sidebar
from dashboards.screens.top_bar import TopBar
from dashboards.session import links, mysteries
from dashboards.session.datasets import Formula, load
from dashboards.session.state import EXERCISE_NAMES, State
from dashboards.views.captions import provenance
from dashboards.views.homework.catalogue import EXERCISES
from dashboards.views.report.document import report
from dashboards.views.report.findings import gather
from dashboards.views.report.snippet import script
from rodeo_core import examples, ideal

SECRET = {"example": "formula", "formula": Formula("1.2345*x1 + 1", "0.5"), "n": 500, "mystery": 3}
LEAKS = (
    "1.2345*",
    "does not matter",
    "the truth is",
    "Against the truth",
    '"truth":{',
    "from_formula",
)
MARKS = ("about right", '"ideal":', "dashed: the truth", "Error at w", "model of one")


@pytest.mark.parametrize("name", examples.NAMES)
def test_a_shuffled_model_is_the_same_law(name):
    model, order = examples.get(name, 3), [1, 2, 0]
    mixed = examples.shuffled(model, order)
    (X, Y), (mixed_x, mixed_y) = model.sample(50, 0), mixed.sample(50, 0)
    np.testing.assert_array_equal(mixed_x, X[:, order])
    np.testing.assert_allclose(mixed.pdf(mixed_x, mixed_y), model.pdf(X, Y))
    np.testing.assert_allclose(mixed.marginal_pdf(mixed_x), model.marginal_pdf(X))
    assert mixed.relevant == sorted({"x1": "x3", "x2": "x1", "x3": "x2"}[x] for x in model.relevant)


def test_the_starting_point_treats_all_predictors_alike():
    state = State(example="formula", formula=Formula("x1^3 * (x2 > 0)"))
    assert state.model.point[:3].any()
    mysteries.hide(state)
    assert not state.model.point[:3].any()


def test_a_link_sets_the_task_without_spelling_it_out():
    state = State(**SECRET)
    for answer in (None, [], ["x1", "x3"]):
        state.answer = answer
        query, opened = links.to_query(state), State()
        assert "1.2345" not in query and "formula" not in query
        assert links.restore(opened, dict(parse_qsl(query))) == []
        assert (opened.data_request(), opened.answer) == (state.data_request(), answer)


def test_copy_link_hands_out_the_task_and_the_address_keeps_the_answer():
    bar = TopBar(state := State(**SECRET))
    task = bar.query
    state.answer = ["x1"]
    assert "answer=x1" in bar.query and bar.handed_out == task


@pytest.mark.parametrize(
    "model",
    [{"example": "correlated"}, {"example": "formula", "formula": Formula("x1", "0.25 + x2^2")}],
)
def test_a_link_cut_anywhere_is_noticed_and_sets_no_task(model):
    query = links.to_query(State(**model, mystery=35, n=500))
    for end in range(query.index("=", len("v=1&")) + 2, len(query)):
        notices = links.restore(opened := State(), dict(parse_qsl(query[:end])))
        assert "not the task" in notices[0] and not opened.in_mystery, query[:end]


def test_a_link_with_no_check_opens_and_is_noticed_if_cut_inside_a_letter():
    model = urlsafe_b64encode(b"example=formula&predictors=normal&correlation=0&mean=x1&sd=10.125")
    fields = {"v": "1", "mystery": "3", "model": model.decode().rstrip("=")}
    assert links.restore(opened := State(), fields) == [] and opened.formula.sd == "10.125"
    (notice,) = links.restore(State(), fields | {"model": fields["model"][:-1]})
    assert "not the task" in notice


def test_leaving_says_what_each_column_is_now_called():
    state = State(**SECRET, d1=3)
    area, before = mystery_area(state), load(state.data_request()).X
    area[0]._handle_msg({"go": "leave"})
    after, notice = load(state.data_request()).X, area[0].parting
    renamed = dict(re.findall(r"(x\d) is (x\d)", notice))
    assert "y depended on x3." in notice and renamed["x3"] == "x1"
    for name in before:
        np.testing.assert_array_equal(before[name], after[renamed.get(name, name)])
    assert area.visible
    state.choose_data(example="c")
    assert not area.visible


def test_an_open_mystery_waits_while_other_examples_are_shown():
    state = State(**SECRET, a=2.0, w={"x1": 0.5})
    area, task = mystery_area(state), links.to_query(state)
    state.show_example(example="c")
    assert area.visible and not state.in_mystery
    for walk in EXERCISES["two"].settings():
        state.show_example(**walk)
    assert area[0].waiting == 1
    area[0]._handle_msg({"go": "back"})
    assert links.to_query(state) == task
    state.answer = []
    area[0]._handle_msg({"go": "back"})  # to the exercise's. One that is answered does not wait.
    assert state.mystery == walk["mystery"] and area[0].waiting == 0
    mysteries.another(state)
    assert area[0].waiting == 0
    state.show_example()
    area[0]._handle_msg({"go": "forget"})
    assert not area.visible


def test_a_commitment_is_final_and_another_mystery_starts_afresh():
    bar = MysteryBar(state := State(**SECRET))
    assert set(bar.task) == {"number", "columns"}
    bar._handle_msg({"ticked": ["x1", "y"]})
    bar._handle_msg({"ticked": ["x3"]})
    assert (bar.task["ticked"], bar.task["right"]) == (["x1"], ["x3"])
    for seed in range(10):
        mysteries.another(state, random.Random(seed))
        assert state.data_request().withheld and set(bar.task) == {"number", "columns"}
    state.choose_data(example="c")
    assert not state.in_mystery


def everything_sent(workspace):
    state, parts, sent = workspace.state, [_main_area(workspace), sidebar(workspace)], []
    stops = [("explore", view) for view in ("slices", "landscape", "tuning")]
    for tab, view in [*stops, *((t, "slices") for t in ("relevance", "distribution", "export"))]:
        state.param.update(tab=tab, view=view, present=["example", "d1", "a"])
        for _ in range(3):  # an answer may ask for more
            workspace.lanes.wait(60)
        for part in (one for whole in parts for one in whole.select()):
            own = set(part.param) - set(JSComponent.param) - {"objects"}
            sent += [str(getattr(part, name)) for name in own]
    fit = workspace.fit
    findings = gather(fit, {}, None, (None, None), 0.9, False)
    shown = report(findings)
    sent += [shown[shown.index("<section>") : shown.rindex("</section>")], findings.scene]
    sent += [table.to_csv() for table in findings.tables().values()]
    return " ".join([*sent, provenance(fit), links.to_query(state)]).replace(
        '": {', '":{'
    ), findings


def test_no_truth_is_sent_before_the_answer_and_all_of_it_after(opened):
    hidden, findings = everything_sent(opened(**SECRET, d1=2))
    assert "estimated at" in hidden and "How its walks ended" in hidden
    assert [leak for leak in (*LEAKS, *MARKS) if leak in hidden] == []
    assert findings.law.truth is None and findings.fit.uses_known_f_x

    told, after = everything_sent(opened(**SECRET, d1=2, answer=[]))
    assert [leak for leak in LEAKS if leak not in told] == []
    exec(script(after), ran := {})
    assert ran["trace"].estimate == after.walk.trace.estimate == findings.walk.trace.estimate
    assert all(fact in provenance(after.fit) for fact in ("1.2345*x2", "seed: 0", "β: 0.8"))


# How the predictors end, walk by walk, as each worked answer tells it: Narrowed, Resisted, Ignored.
ENDED = {
    "blind": "NI RI NI",
    "alarms": "NRN NII III",
    "one": "IIN IIN",
    "two": "RIN NIN NRN NIN",
    "spread": "INR INN INR INR",
    "edges": "RNR INI RNR INI",
    "switch": "RNRR IINI RNII INII INNI INNI",
    "company": "RRR INI RRR INN",
}


def last_slice(walk, j):
    return walk.replay.slices_of([len(walk.trace.steps) - 1])[0][j].estimate


@pytest.mark.parametrize("name", EXERCISE_NAMES)
def test_a_worked_answer_agrees_with_its_walks(name):
    exercise = EXERCISES[name]
    walks, model = exercise.explorations(), State(**exercise.data).model
    assert (
        " ".join("".join(e[0] for e in w.trace.endings[:-1]) for w in walks).upper() == ENDED[name]
    )
    told = " ".join(exercise.text()["answer"])
    assert ("resist" in told) == ("R" in ENDED[name]) and "ignore" in told

    def judged(i, column):
        best = ideal(walks[i].fit.estimator, *walks[i].fit.dataset.split(walks[i].point), model)
        return best.judge(walks[i].trace).loc[column]

    for card in json.loads(exercise.packed())["body"]["walks"]:
        for j, note in enumerate(truth["note"] for truth in card["truths"][:-1]):
            if note["wrong"] or note["spoils"]:  # an alarm, which the answer must not pass over
                assert re.search(rf"x{j + 1}[^.]*(too wide|stays wide|wrongly|far below)", told)

    right = exercise.right or model.relevant
    assert exercise.text()["answer"][0].removeprefix("Only ").startswith(" and ".join(right) + ".")
    estimates, h = [w.trace.estimate for w in walks], [w.trace.bandwidth for w in walks]
    if name == "blind":
        assert estimates[1] == pytest.approx(walks[1].true_value, rel=0.05)
    elif name == "two":
        assert judged(0, "x1")["width"] == "about right"
    elif name == "switch":
        assert [judged(i, x)["cause"] for i, x in [(1, "x2"), (2, "x3"), (3, "x3")]] == ["flat"] * 3
        assert judged(0, "x2")["ideal"] > 2 * walks[0].trace.reference[1]
    elif name == "alarms":
        assert (judged(0, "x3")["width"], judged(2, "x1")["width"]) == ("too narrow", "too wide")
        assert np.abs(np.subtract(estimates, walks[0].true_value)).argmin() == 1
    elif name == "spread":
        along = last_slice(walks[1], 2)
        assert along[len(along) // 4] > 1.5 * along[3 * len(along) // 4]
    elif name == "edges":
        assert {judged(0, x)["width"] for x in ("x1", "x3")} == {"about right"}
        assert judged(2, "x1")["spoils"] and judged(2, "x1")["ideal"] < 0.05
        assert estimates[2] / estimates[0] == pytest.approx(0.5, abs=0.05)
        assert estimates[3] == pytest.approx(estimates[1], rel=0.01)
        for along in (last_slice(walks[0], j) for j in range(3)):
            assert max(along[0], along[-1]) < 0.75 * along.max()
    elif name == "company":
        assert judged(3, "x3")["reading"] == "wrong"
        assert h[3][1] < h[3][2] and h[1][2] > walks[1].trace.reference[2]
