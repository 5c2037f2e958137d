"""Opening what users stored."""

import gzip
import pickle
from pathlib import Path
from urllib.parse import parse_qsl

from dashboards.session import links
from dashboards.session.state import State

CLOSE = {"rtol": 1e-3, "atol": 1e-9}  # single-precision sums differ between processors


def unpickled(name):
    path = Path(__file__).parent / "pickles" / f"{name}.pkl.gz"
    return pickle.loads(gzip.decompress(path.read_bytes()))


def opened(query):
    state = State()
    assert links.restore(state, dict(parse_qsl(query))) == []
    return state
