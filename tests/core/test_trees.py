import numpy as np
from sklearn.ensemble import GradientBoostingRegressor

from rodeo_core._tables.trend.trees import Binned, boost


def test_boosting_equals_scikit_learns_where_binning_loses_nothing():
    rng = np.random.default_rng(0)
    x = rng.integers(0, 30, (600, 4)).astype(float)
    y = np.sin(x[:, 0] / 4) * x[:, 1] + rng.normal(size=600)
    ours = boost(Binned.of(x[:500]), y[:500], trees=20, leaves=6, least=7, rate=0.2)
    theirs = GradientBoostingRegressor(
        n_estimators=20, max_leaf_nodes=6, min_samples_leaf=7, learning_rate=0.2, max_depth=None
    ).fit(x[:500], y[:500])
    np.testing.assert_allclose(ours(x[:500]), theirs.predict(x[:500]), atol=1e-9)
