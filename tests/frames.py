import numpy as np
import pandas as pd

# What pandas 2 infers, and what pandas 3 does. The reader gives the latter on both.
NEWER_TYPES = {"object": pd.StringDtype(na_value=np.nan), "datetime64[ns]": "datetime64[us]"}


def assert_read_as(frame, expected):
    types = {name: NEWER_TYPES.get(kind.name, kind) for name, kind in expected.dtypes.items()}
    pd.testing.assert_frame_equal(frame, expected.astype(types))
