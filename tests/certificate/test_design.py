"""The figures that a design states are those that NumPy and the table's own measures give."""

from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import certkit
from certkit.certificate.design import design_document, drawn_document, listed_allocations
from certkit.certificate.document import stamped
from certkit.core.constraints import Constraints
from certkit.readers import ReadOptions, adapt
from tests.checker.forge import check, parsed

N = 24


def table(missing=None):
    generator = np.random.default_rng(0)
    frame = pd.DataFrame({"age": generator.normal(1e9, 3, N), "dose": generator.lognormal(0, 2, N)})
    frame.loc[[2, 5, 6] if missing else [], "dose"] = np.nan
    return frame, adapt(frame, ReadOptions(kind="table", missing=missing))


def shuffled(pattern, draws=60):
    return np.random.default_rng(1).permuted(np.tile(pattern, (draws, 1)), axis=1)


@pytest.mark.parametrize("missing", [None, "mean", "indicator"])
@pytest.mark.parametrize("count", [2, 3])
def test_mean_gaps_are_over_the_cells_that_are_present(count, missing):
    (frame, dataset), allocations = table(missing), shuffled(np.arange(N) % count)
    verdict = check(design_document(dataset, allocations, count, rotated=True, robustness=False))
    frame -= frame.min()
    means = np.array([frame.groupby(parts).mean() / frame.std() for parts in allocations])
    assert verdict.mean_gaps[:3] == pytest.approx([0, *np.ptp(means, axis=1).max(axis=0)], rel=1e-8)
    assert (verdict.mean_gap, verdict.robustness) == (max(verdict.mean_gaps), None)
    assert verdict.arm_chances == (pytest.approx((1 / count,) * 2),) * count


@pytest.mark.parametrize("rotated", [True, False])
def test_robustness_of_two_equal_arms_is_the_largest_second_moment_of_the_signs(rotated):
    signs = 2 * (allocations := shuffled(np.arange(N) % 2)) - 1
    verdict = check(design_document(table()[1], allocations, 2, rotated=rotated), backend="float")
    assert verdict.robustness == pytest.approx(np.linalg.eigvalsh(signs.T @ signs / len(signs))[-1], rel=1e-6)


def test_robustness_of_nearly_independent_draws_is_nearly_one():
    shares, together = (Fraction(1, 2), Fraction(1, 3), Fraction(1, 6)), np.arange(N) // 2 * 2
    allocations = np.random.default_rng(0).choice(3, (6000, N // 2), p=np.array(shares, dtype=float))
    allocations = allocations[[len(set(row)) == 3 for row in allocations.tolist()]]
    document = design_document(table()[1], allocations, 3, rotated=False, constraints=Constraints(shares, together))
    verdict = check(document, backend="float")
    assert 1 < verdict.robustness < 1.3
    chances = [(allocations == arm).mean(axis=0) for arm in range(3)]
    assert verdict.arm_chances == tuple(pytest.approx((one.min(), one.max())) for one in chances)


def test_repeats_and_rotations_of_an_allocation_count_once():
    first = np.arange(N) % 3
    allocations = np.array([first, (first + 1) % 3, first, np.sort(first)])
    verdicts = [check(design_document(table()[1], allocations, 3, rotated=flag)) for flag in (True, False)]
    assert [(one.allocations, one.distinct_allocations) for one in verdicts] == [(12, 6), (4, 3)]


@pytest.mark.parametrize("detach", [False, True])
def test_a_draw_is_an_ordinary_split_from_the_list(detach):
    (frame, dataset), together = table("indicator"), np.arange(N) // 2 * 2
    wanted = {"constraints": Constraints(together=together, slack=0), "names": ["a", "b", "c"], "detach": detach}
    document = design_document(dataset, shuffled(np.arange(N // 2) % 3).repeat(2, axis=1), 3, rotated=True, **wanted)
    design = parsed(stamped(document, seed=5, method="shuffle"))
    draws = [drawn_document(dataset, design, lot, detach) for lot in ("first", "second")]
    assert draws[0]["parts"] != draws[1]["parts"]
    for draw in draws:
        verdict = certkit.check(stamped(draw, seed=0), input=frame)
        assert verdict.verdict == "verified", verdict.reason
        assert (verdict.task, verdict.sizes, verdict.design_digest) == ("split", (8, 8, 8), design.design.digest)
        assert listed_allocations(parsed(draw))[verdict.pick].tolist() == draw["parts"]
        assert parsed(stamped(draw, seed=0)).made == {"seed": "5", "method": "shuffle", "version": certkit.__version__}


def test_the_input_shows_a_design_that_hides_its_missing_cells(monkeypatch):
    frame, dataset = table("mean")
    with monkeypatch.context() as patch:
        patch.setattr("certkit.certificate.design.missing_cells", lambda dataset: [])
        document = design_document(dataset, shuffled(np.arange(N) % 2), 2, rotated=True)
    verdict = certkit.check(document, input=frame)
    assert check(document) and (verdict.verdict, verdict.rule) == ("rejected", "input")
