from urllib.parse import parse_qsl

from dashboards.session import links
from dashboards.session.datasets import load
from dashboards.session.state import State
from dashboards.session.tables import Upload, open_upload, with_kinds
from dashboards.ui.text import cell

FILE = "start,ward,took\n" + "".join(f"{k:02}:35,{k % 3},2:{k:02}:37\n" for k in range(24))


def test_an_uploads_kinds_go_by_position_and_clocks_stay_clocks():
    first, second, upload = State(), State(), Upload("f.csv", FILE.encode())
    choice = with_kinds(open_upload(upload).with_responses(("took",)), {"ward": "category"})
    links.open_file(first, choice)
    query = links.to_query(first)
    assert "kinds=2.category" in query and "ward" not in query
    assert not links.restore(second, dict(parse_qsl(query)))
    links.open_file(second, open_upload(upload))
    assert second.table.table.upload.options == {"kinds": {"ward": "category"}}
    assert [*map(cell, load(second.data_request()).row(7).values())] == ["07:35", "1", "2:07:37"]


def test_a_samples_kinds():
    state = State()
    assert not links.restore(state, {"data": "sample", "sample": "concrete", "kinds": "8.category"})
    assert state.table.table.kinds["age"] == "category"
    assert "kinds=8.category" in links.to_query(state)
