"""A table with every kind of column."""

import numpy as np
import pandas as pd

AGE = "גיל"
RESPONSES = {"took", "cured", "paid"}


def clinic(n=200):
    rng = np.random.default_rng(0)
    smoker, insured, gap = rng.random((3, n)) < [[0.5], [0.5], [0.3]]
    dose, age, wait = rng.normal(5, 1, n), rng.integers(20, 80, n), rng.integers(60, 1500, n)
    seconds = 1500 + 300 * smoker * (dose - 4) + 240 * insured + 300 * gap + 6 * age + wait / 3
    seconds = (seconds + 40 * rng.normal(size=n)).astype(int)
    odds = 3 * smoker + 3 * gap - 2.5
    return pd.DataFrame(
        {
            "dose": dose.round(2),
            "visits": rng.poisson(2, n),
            "ward": rng.choice(["east", "west", "roof"], n),
            "smoker": np.where(smoker, "Yes", "No"),
            "insured": np.where(insured, "TRUE", "FALSE"),
            "arm": rng.integers(1, 3, n),
            "seen": pd.Timestamp("2021-01-01") + pd.to_timedelta(rng.integers(0, 700, n), "D"),
            "arrival": [f"{m // 60:02}:{m % 60:02}" for m in rng.integers(480, 1080, n)],
            "waited": [f"0:{s // 60:02}:{s % 60:02}" for s in wait],
            "lab": np.where(gap, np.nan, rng.normal(size=n).round(2)),
            AGE: age,
            "took": [f"{s // 3600}:{s // 60 % 60:02}:{s % 60:02}" for s in seconds],
            "cured": np.where(odds + rng.logistic(size=n) > 0, "Yes", "No"),
            "paid": 1 + (odds + rng.logistic(size=n) > 0),
        }
    )


def seconds(text):
    parts = [float(part) for part in text.lstrip("+").split(":")]
    return sum(part * 60**k for k, part in enumerate(reversed(parts)))
