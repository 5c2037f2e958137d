from dataclasses import replace

import numpy as np
import pytest

from rodeo_core import CDRodeo, examples
from rodeo_core.kernels import GAUSSIAN, KERNELS

UNKNOWN = replace(GAUSSIAN, code=7)


def test_an_unknown_kernel_has_no_profile():
    with pytest.raises(ValueError, match="no kernel with the code 7"):
        UNKNOWN.profile(np.zeros(1))


def test_an_unknown_kernel_has_no_sums(monkeypatch):
    monkeypatch.setitem(KERNELS, "biweight", UNKNOWN)
    X, Y = (model := examples.get("b", 1)).sample(50, seed=0)
    with pytest.raises(ValueError, match="no polynomial kernel with this code"):
        CDRodeo(kernel="biweight").fit(X, Y, model.marginal_pdf(X)).pdf(X[:1], Y[:1])
