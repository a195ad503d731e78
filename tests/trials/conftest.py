import numpy as np
import pandas as pd
import pytest

import certkit


@pytest.fixture(scope="session")
def people():
    """Makes a table with an id, two numbers, two sites, and homes of unlike sizes that each lie in one site."""

    def make(n, homes=None, seed=0):
        rng = np.random.default_rng(seed)
        table = pd.DataFrame({"id": [f"P{row:03}" for row in range(n)], "age": rng.integers(20, 70, n)})
        table["score"] = rng.normal(50, 10, n).round(1)
        home = (
            np.sort(np.r_[np.arange(homes), np.arange(homes), rng.integers(homes, size=n - 2 * homes)])
            if homes
            else np.arange(n)
        )
        table["site"] = np.where(home % 2, "north", "south")
        return table.assign(home=[f"H{each}" for each in home]) if homes else table

    return make


@pytest.fixture(scope="session")
def table(people):
    return people(16)


@pytest.fixture(scope="session")
def design(table):
    return certkit.trial.design(table, shares="usual=1,new=1", draws=200)


@pytest.fixture(scope="session")
def drawn(design):
    return design.draw("the lot")
