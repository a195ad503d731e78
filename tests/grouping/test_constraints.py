from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import product

import numpy as np
import pytest

from certkit.core.constraints import Constraints
from certkit.core.errors import InputError
from certkit.grouping import mending
from certkit.grouping.engine import assign_rows
from certkit.grouping.tolerances import reached, relaxing
from certkit.readers import Column


def shares(*amounts):
    return tuple(Fraction(amount, sum(amounts)) for amount in amounts)


def constraints(**wanted):
    return Constraints(**{key: np.array(value) if isinstance(value, list) else value for key, value in wanted.items()})


def search(n, count, wanted, effort=0.01):
    columns = [Column(name, np.random.default_rng(ord(name)).normal(size=n)) for name in "xy"]
    return assign_rows(columns, count, wanted, effort=effort, row_names=[f"r{i}" for i in range(n)])


def assign(n, count, effort=0.01, **wanted):
    return search(n, count, constraints(**wanted), effort)


def meets(splits, shares, together=None, strata=None, fixed=None, by_clusters=False, slack=None, strata_slack=None):
    """For each split, whether it meets what is required, and whether it also meets the sizes."""
    splits = np.atleast_2d(splits)
    member = splits[:, None, :] == np.arange(len(shares))[:, None]

    def gaps(rows):
        return np.abs(member[:, :, rows].sum(axis=2) - [float(share * int(rows.sum())) for share in shares]).max(axis=1)

    required = member.any(axis=2).all(axis=1)
    if together is not None:
        required &= (splits == splits[:, np.argmax(np.equal.outer(together, together), axis=1)]).all(axis=1)
    if fixed is not None:
        required &= ((splits == fixed) | (fixed < 0)).all(axis=1)
    for stratum in np.unique(strata) if strata is not None else ():
        rows = strata == stratum
        if by_clusters:
            rows = np.isin(range(len(rows)), np.flatnonzero(rows)[np.unique(together[rows], return_index=True)[1]])
        required &= gaps(rows) < 1 + (strata_slack or 0) if by_clusters or strata_slack else gaps(rows) <= 1
    return required, required & (gaps(np.ones(splits.shape[1], bool)) < 1 + (slack or 0))


def small_case(trial):
    rng = np.random.default_rng(trial)
    count = int(rng.integers(2, 4))
    n = int(rng.integers(3, 13 if count == 2 else 9))
    wanted = {
        "shares": shares(*rng.integers(1, rng.choice([2, 6]), count).tolist()),
        "together": rng.integers(n, size=n) if rng.random() < 0.6 else None,
        "strata": rng.integers(3, size=n) if rng.random() < 0.6 else None,
        "fixed": np.where(rng.random(n) < 0.4, rng.integers(count, size=n), -1) if rng.random() < 0.6 else None,
        "slack": 1 if rng.random() < 0.2 else None,
    }
    wanted["by_clusters"] = wanted["together"] is not None and wanted["strata"] is not None and rng.random() < 0.4
    return n, count, wanted


@pytest.mark.parametrize(
    "trials", [range(40), *(pytest.param(range(i, i + 500), marks=pytest.mark.slow) for i in (40, 540))]
)
def test_small_cases_are_solved_or_refused_as_trying_every_split_shows(trials):
    outcomes = set()
    for trial in trials:
        n, count, wanted = small_case(trial)
        required, sized = meets(np.array(list(product(range(count), repeat=n))), **wanted)
        outcomes.add((required.any(), sized.any()))
        try:
            parts = assign(n, count, **wanted)
        except InputError as error:
            assert not required.any() and "may exist" not in str(error), trial
            with suppress(InputError):
                parts, used = relaxing(partial(search, n, count), constraints(**wanted), n, None)
                outcomes.add("relaxed")
                assert meets(parts, **vars(reached(used, parts, count)))[1], trial
        else:
            assert np.ravel(meets(parts, **wanted)).tolist() == [True, sized.any()], trial
    assert len(outcomes) == 4


@pytest.mark.parametrize(
    ("n", "amounts", "cluster", "strata"),
    [(400, (7, 2, 1), 4, 5), (1500, (1,) * 11, 3, 4), (1200, (1, 1), 1, 500), (900, (4, 1), 30, 2)],
)
def test_all_constraints_at_once(n, amounts, cluster, strata):
    rng = np.random.default_rng(n)
    together = rng.integers(n // cluster, size=n) if cluster > 1 else np.arange(n)
    fixed = np.full(n, -1)
    fixed[np.unique(together, return_index=True)[1][: len(amounts)]] = range(len(amounts))
    wanted = {"shares": shares(*amounts), "together": together, "strata": rng.integers(strata, size=n), "fixed": fixed}
    assert meets(assign(n, len(amounts), 0.05, **wanted), **wanted)[1]


def test_a_cluster_too_large_for_any_share_leaves_the_others_even():
    parts = assign(100, 3, together=[0] * 60 + list(range(60, 100)))
    assert sorted(np.bincount(parts)) == [20, 20, 60]


@pytest.mark.parametrize(
    ("n", "wanted", "words"),
    [
        (4, {"together": [0, 1, 1, 3], "fixed": [-1, 0, 1, -1]}, "r1 and r2 must stay together, but are fixed in dif"),
        (8, {"together": [0] * 4 + [4, 5, 6, 7], "strata": [0] * 4 + [4] * 4}, "r0, r1, r2 and r3 must stay together"),
        (
            8,
            {"fixed": [1] * 4 + [-1] * 4, "strata": [0] * 4 + [4] * 4},
            "r3 are fixed .* room for 3 rows of their stratum",
        ),
        (3, {"together": [0, 0, 0]}, "2 groups cannot be made from 1 set of rows"),
        (
            14,
            {"together": [0] * 4 + [4] * 4 + [8] * 4 + [12, 13], "strata": [0] * 12 + [12] * 2},
            "no split gives.*r0, r1",
        ),
    ],
)
def test_conflicts_name_their_rows(n, wanted, words):
    with pytest.raises(InputError, match=words):
        assign(n, 2, **wanted)


def test_a_search_that_gave_up_claims_no_conflict(monkeypatch):
    monkeypatch.setattr(mending, "MOST_UNKNOWNS", 2)
    with pytest.raises(InputError, match="though one may exist"):
        assign(14, 2, together=[0] * 4 + [4] * 4 + [8] * 4 + [12, 13], strata=[0] * 12 + [12] * 2)
