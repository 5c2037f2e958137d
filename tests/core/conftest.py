import numpy as np
import pytest
from judging import N


@pytest.fixture
def normal():
    rng = np.random.default_rng(0)
    return lambda *shape: rng.normal(size=shape or N)
