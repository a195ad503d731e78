from fractions import Fraction

from certkit.core.constraints import joined, misfit


def test_rows_that_share_either_value_are_joined_through_any_chain():
    first, second = ["a", "b", "b", "c", "d", "c", "x"], ["x", "y", "z", "z", "w", "x", "a"]
    assert joined([first, second]).tolist() == [0, 0, 0, 0, 4, 0, 6]


def test_a_blank_joins_nothing():
    assert joined([[None, None, "-1", "-1", "a"], ["", "x", "", float("nan"), "x"]]).tolist() == [0, 1, 2, 3, 1]


def test_the_misfit_is_exact():
    assert misfit([3, 3, 4], [Fraction(1, 3)] * 3) == Fraction(2, 3)
    assert misfit([7, 3], [Fraction(4, 5), Fraction(1, 5)]) == 1
