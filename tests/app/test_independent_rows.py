from urllib.parse import parse_qsl

import numpy as np
import pandas as pd

from dashboards.cli import main
from dashboards.session import links
from dashboards.session.datasets import load
from dashboards.session.state import State
from dashboards.ui.controls import select
from dashboards.views.group_picker import group_picker


def test_the_picker_overrules_a_grouping_and_the_link_keeps_that():
    state, opened = State(), State()
    state.choose_data(source="sample")
    picker = group_picker(select("Group", []), state)
    automatic, independent, column = picker.options[:3]
    picker.value = independent
    assert not links.restore(opened, dict(parse_qsl(links.to_query(state))))
    request = opened.data_request()
    assert request.arguments()["group"] is False and load(request).groups is False
    picker.value = column
    assert state.data_request().arguments()["group"] == column and not state.independent
    picker.value = automatic
    assert "group" not in state.data_request().arguments()


def test_the_command_offers_to_overrule_a_grouping_and_does(tmp_path, capsys):
    rng, who, path = np.random.default_rng(0), np.arange(60) // 5, tmp_path / "visits.csv"
    y = 2 * rng.normal(size=12)[who] + rng.normal(size=60)
    pd.DataFrame({"subject": who, "x": rng.normal(size=60), "y": y}).to_csv(path, index=False)
    command = ["relevance", str(path), "--y", "y"]
    assert main(command) == 0
    told = capsys.readouterr().err
    assert "'subject' groups the rows" in told and "--independent" in told
    assert main([*command, "--independent"]) == 0
    assert "groups the rows" not in "".join(capsys.readouterr())
