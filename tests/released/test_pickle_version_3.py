"""Pickles of version 3 keep opening. Their files here are never remade."""

import json
import pickle
from pathlib import Path

import numpy as np
import pytest
from released.opening import CLOSE, unpickled
from released.program_0_3 import visits

ANSWERS = json.loads(Path(__file__).with_name("answers_version_3.json").read_text())


@pytest.mark.parametrize("name", ANSWERS)
def test_a_pickled_model_keeps_its_family_its_assumptions_and_its_predictions(name):
    expected, loaded = ANSWERS[name], unpickled(f"version3-{name}")
    for est in (loaded, pickle.loads(pickle.dumps(loaded))):
        assert est.family_ == expected["family"]
        assert [guess.kind for guess in est.assumptions_] == expected["assumptions"]
        means = est.predict(visits()[expected["x"]][::40])
        np.testing.assert_allclose(means, expected["mean"], **CLOSE)
