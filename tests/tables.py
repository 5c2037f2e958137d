"""A small table whose names would do harm if they were ever taken for markup, maths or formulas."""

import numpy as np
import pandas as pd
from scipy.signal import lfilter

IMG, BRACES, MATHS, YEAR, FORMULA = "<img src=x onerror=alert(1)>", "a{b}", "$$x$$", "2020", "=1+1"
LEVELS = ["</script><img src=x onerror=alert(2)>", "=2+2", "$$y$$"]


def hostile_table(n=600):
    """FORMULA depends on IMG and on the categorical MATHS."""
    rng = np.random.default_rng(0)
    frame = pd.DataFrame({IMG: rng.normal(size=n), BRACES: rng.normal(size=n)})
    frame[MATHS] = rng.choice(LEVELS, n)
    frame[YEAR] = rng.lognormal(size=n) + 0.01
    frame["when"] = pd.Timestamp("2023-01-01") + pd.to_timedelta(rng.integers(0, 500, n), unit="D")
    frame[FORMULA] = 20 + 2 * frame[IMG] + 3 * (frame[MATHS] == LEVELS[1]) + rng.normal(size=n)
    return frame.round(dict.fromkeys((IMG, BRACES, YEAR, FORMULA), 3))


def sites_table(sites=40, each=10):
    """y depends on dose and on the site. Altitude and rain are noise, the same within a site."""
    rng = np.random.default_rng(0)
    site = rng.permutation(np.arange(sites).repeat(each))
    altitude, rain, effect = rng.normal(size=(3, sites))[:, site]
    dose = rng.normal(size=len(site))
    y = dose + effect + 0.5 * rng.normal(size=len(site))
    columns = {"dose": dose, "altitude": altitude, "rain": rain, "y": y}
    return pd.DataFrame({"site": [f"s{k}" for k in site]} | columns).round(3)


def save_european(frame, path):
    frame.to_csv(
        path, sep=";", decimal=",", index=False, encoding="utf-8-sig", lineterminator="\r\n"
    )
    return path


def patients_table(n=300):
    """Relapse depends on dose. Three columns have gaps, and in level -9999 stands for one."""
    rng = np.random.default_rng(0)
    frame = pd.DataFrame({"age": rng.integers(20, 80, n), IMG: rng.normal(size=n).round(2)})
    frame["dose"] = rng.normal(50, 10, n).round(1)
    frame["relapse"] = np.where(frame["dose"] + rng.logistic(0, 4, n) > 52, "yes", "no")
    frame["ward"] = rng.choice(LEVELS, n)
    frame["level"] = np.where(rng.random(n) < 0.06, -9999, rng.normal(7, 1, n).round(2))
    for name, share in {"dose": 0.1, IMG: 0.6, "ward": 0.15}.items():
        frame[name] = frame[name].mask(rng.random(n) < share)
    return frame


def guessed_table(kind):
    """`out` depends on a, and calls for one kind of guess, or for "none"."""
    rng = np.random.default_rng(0)
    X, e = pd.DataFrame(rng.normal(size=(200, 2)), columns=["a", "b"]), rng.normal(size=200)
    y = {
        "rows": X.a + lfilter([1], [1, -0.9], e),
        "family": rng.poisson(np.exp(X.a / 2)),
        "scale": np.exp(X.a + 0.3 * e),
        "outliers": (X.a + e).mask(X.index == 17, 500),
    }.get(kind, X.a + e)
    if kind == "codes":
        X.loc[::20, "b"] = -9999
    return X.assign(out=y).round(4)
