"""The manual's recipe for least squares, judged by the fit."""

import numpy as np
import pytest
from sklearn.datasets import load_diabetes
from sklearn.linear_model import LinearRegression

import certkit

TABLE = load_diabetes(scaled=False, as_frame=True).frame
X, Y = TABLE.drop(columns="target").to_numpy(), TABLE["target"].to_numpy()


def loss(result, columns=slice(None)):
    """The weighted fit's sum of squared residuals on all rows, over the least."""
    kept, rows = result.parts[0], X[:, columns]
    small = LinearRegression().fit(rows[kept], Y[kept], sample_weight=result.weights[kept])
    return (1 - small.score(rows, Y)) / (1 - LinearRegression().fit(rows, Y).score(rows, Y))


@pytest.mark.parametrize("data", [np.c_[np.ones(len(X)), X, Y], TABLE], ids=["array", "frame"])
def test_the_proved_error_bounds_the_loss_of_the_fit(data):
    result = certkit.thin(data, keep=44, effort=0.05, proof="answer")
    assert result.verdict and result.error < 0.1
    assert max(loss(result), loss(result, slice(2, 5))) <= 1 / (1 - result.error**2)


def test_an_array_without_its_intercept_has_no_such_bound():
    result = certkit.thin(np.c_[X, Y], keep=44, effort=0.05, proof="answer")
    assert loss(result) > 1 / (1 - result.error**2)
