"""Randomised designs beside the usual ones: their balance and robustness, their power, and their cost."""

import time
from dataclasses import replace
from fractions import Fraction

import numpy as np
from sklearn import datasets

import certkit
from certkit.trials.effect import analyse
from certkit.trials.inference import compare
from certkit.trials.outcomes import Source
from certkit.trials.request import Analysis

# The worst outcome and the worst covariate, in lists of 5,000: for the best 1% of complete randomisations by
# Mahalanobis distance, and for the Gram-Schmidt walk with phi = 0.1.
RECORDED = {
    "diabetes, 440": ("1.69 / 0.225", "1.70 / 0.026"),
    "diabetes, 60": ("2.20 / 0.488", "2.34 / 0.468"),
    "wine, 178": ("1.49 / 0.279", "1.55 / 0.064"),
}
PICKS = 200


def inputs():
    """Each has covariates, and an outcome that the design never sees."""
    diabetes, wine = datasets.load_diabetes(scaled=False), datasets.load_wine().data
    for rows in (440, 60):
        yield f"diabetes, {rows}", diabetes.data[:rows], diabetes.target[:rows]
    yield "wine, 178", wine[:, 1:], wine[:, 0]


def complete(n, draws):
    """With each allocation's mirror image, as a design has."""
    listed = np.random.default_rng(0).permuted(np.tile(np.arange(n) % 2, (draws, 1)), axis=1)
    return np.r_[listed, 1 - listed]


def variances(listed, covariates):
    """Of the estimate, over that under coin flips: for the worst outcome, and the worst that the covariates explain."""
    signs = 1.0 - 2 * listed
    explained = np.linalg.svd(covariates - covariates.mean(axis=0), full_matrices=False)[0]
    worst, covariate = (np.linalg.eigvalsh(each.T @ each)[-1] / len(signs) for each in (signs, signs @ explained))
    return f"{worst:.2f} / {covariate:.3f}"


def designs():
    certkit.trial.design(np.cos(np.arange(80))[:, None], draws=8)  # So that no row pays for compiling.
    for name, covariates, _ in inputs():
        start = time.process_time()
        design = certkit.trial.design(covariates)
        seconds = time.process_time() - start
        yield {
            "input": name,
            "complete": variances(complete(len(covariates), 5000), covariates),
            "rerandomised": RECORDED[name][0],
            "Gram-Schmidt walk": RECORDED[name][1],
            "certkit": variances(design.allocations, covariates),
            "CPU seconds, with the check": seconds,
        }


def power():
    """With 500 draws, and a constant effect of twice the standard error under complete randomisation."""
    for name, covariates, outcome in inputs():
        n, row = len(outcome), {"input": name}
        effect, scores = 4 * outcome.std(ddof=1) / n**0.5, (covariates - covariates.mean(0)) / covariates.std(0)
        lists = {"complete": complete(n, 500), "certkit": certkit.trial.design(covariates, draws=500).allocations}
        for suffix, held in (("", None), (", adjusted", scores)):
            for title, listed in lists.items():
                found = []
                for pick in range(0, len(listed), len(listed) // PICKS):
                    [test], _ = compare(listed, pick, np.arange(n), outcome + effect * listed[pick], [(0, 1)], held)
                    found.append(
                        (test.p_value("two-sided") <= 0.05, np.ptp(test.interval("two-sided", Fraction(1, 20))))
                    )
                rejected, width = np.mean(found, axis=0)
                row[title + suffix] = f"{rejected:.0%} / {width:.3g}"
        yield row


def coverage():
    """Of the 95% interval for the average effect, where no constant effect holds and so nothing is exact."""
    rng, n = np.random.default_rng(0), 90
    covariates = rng.normal(size=(n, 3))
    ranks = (covariates[:, 0] + rng.normal(size=n)).argsort().argsort() / n
    cases = {
        "equal arms, 50% and 20% yes": ("1,1", [0.5, 0.2]),
        "equal arms, 8% and 2% yes": ("1,1", [0.08, 0.02]),
        "4 to 1, 5% and 50% yes": ("4,1", [0.05, 0.5]),
        "three arms, 50%, 50% and 0% yes": ("1,1,1", [0.5, 0.5, 0]),
    }
    for name, (shares, rates) in cases.items():
        design, events = certkit.trial.design(covariates, shares=shares, draws=300), ranks < np.array(rates)[:, None]
        truth, certificate, covered = events[1].mean() - events[0].mean(), design._parsed, []
        for pick in range(300):
            drawn = replace(certificate, design=certificate.design._replace(pick=pick))
            outcomes = Source(given=events[design.allocations[pick], np.arange(n)])
            low, high = analyse(design._result._dataset, drawn, outcomes, Analysis()).interval
            covered.append(low <= truth <= high)
        yield {"90 rows": name, "covered": f"{np.mean(covered):.1%}"}
