"""A small table whose names would do harm if they were ever taken for markup, maths or formulas."""

import numpy as np
import pandas as pd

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
