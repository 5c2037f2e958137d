"""Verdicts on small made-up tables."""

import pandas as pd

from rodeo_core import StudentizedRodeo

N = 800


def ranked(columns, y, **options):
    return StudentizedRodeo().fit(pd.DataFrame(columns), y, **options).relevance()


def relevant(table):
    return set(table.index[table["verdict"] == "relevant"])
