import numpy as np
import pandas as pd

from dashboards.session.tables import Upload, open_upload
from dashboards.views.law.results import law_at
from dashboards.views.profiler.drawing import drawing
from dashboards.views.profiler.results import profile

UNBOUNDED = (None, None)


def test_it_is_named_by_its_row_in_the_file_and_leaves_the_profilers_axis_alone(opened):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame({"dose": rng.normal(size=100)})
    frame["weight"] = 50 + 5 * frame["dose"] + rng.normal(size=100)
    frame.loc[[2, 7], "weight"] = np.nan, 5540
    upload = Upload("table.csv", frame.round(2).to_csv(index=False).encode())
    choice = open_upload(upload).with_responses(("weight",))
    fit = opened(source="upload", estimator="studentized", upload=choice).fit
    law = law_at(fit, {}, UNBOUNDED, pooled=True)
    assert "5,540 in row 8 " in law.notes[-1]
    middle = drawing(law, profile(law, 0.9, UNBOUNDED))["plots"][0]["middle"]
    assert np.ptp(middle) > 0.5
