"""A certificate as exact Python values. docs/format.md defines each field."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple


class Enclosure(NamedTuple):
    lower: Fraction
    upper: Fraction


@dataclass(frozen=True)
class Dyadic:
    """Integer entries times 2^exponent, listed row by row: all of them, or a Hermitian matrix's lower triangle."""

    exponent: int
    real: Sequence[int]
    imag: Sequence[int] | None


@dataclass(frozen=True)
class Problem:
    n: int
    parts: Sequence[Sequence[Any]]
    """The real numerators, row by row, and then the imaginary ones if the problem has any."""
    denominators: Sequence[int]
    """No claim depends on these, since scaling a column changes no relative norm."""
    weights: Sequence[int]
    weight_denominator: int
    digest: str

    @property
    def dimension(self) -> int:
        return len(self.denominators)

    @property
    def is_complex(self) -> bool:
        return len(self.parts) == 2

    def row(self, label: int) -> list[int]:
        """A vector's real parts, and then any imaginary parts."""
        return [entry for part in self.parts for entry in part[label * self.dimension : (label + 1) * self.dimension]]


@dataclass(frozen=True)
class Whitening:
    rank: int
    error: Fraction
    matrix: Dyadic


@dataclass(frozen=True)
class Norm:
    bounds: Enclosure
    witness: list[int] | None


@dataclass(frozen=True)
class Claims:
    task: str
    parts: int | None
    equal_sizes: bool
    share_above: Fraction | None
    kept: int | None
    epsilon: Enclosure
    discrepancy: Norm | None
    walk_discrepancy: Norm | None
    error: Norm | None
    ledger_start: Fraction
    ceiling: Fraction

    @property
    def norms(self) -> dict[str, Norm]:
        return {name: value for name, value in vars(self).items() if isinstance(value, Norm)}


@dataclass(frozen=True)
class Profile:
    name: str
    weight: Fraction
    smoothing: Fraction


@dataclass(frozen=True)
class State:
    x: list[int]
    level: Fraction
    transports: list[Dyadic]
    potential: Enclosure
    allowance: Enclosure
    deficit: Enclosure


@dataclass(frozen=True)
class Segment:
    level: Fraction
    remainder: Fraction
    ceiling: Fraction


@dataclass(frozen=True)
class Curvature:
    reach: Fraction
    level: Fraction
    transports: list[Dyadic]
    coefficients: list[Enclosure]
    fourth: Fraction


@dataclass(frozen=True)
class Step:
    number: int
    move: str
    state: State
    segment: Segment
    curvature: Curvature | None
    secant: Enclosure | None


@dataclass(frozen=True)
class Walk:
    labels: list[int]
    bias: Fraction
    profile: Profile
    denominator: int
    start: State | None
    steps: list[Step]
    vertex: list[int] | None
    signs: list[int] | None

    @property
    def states(self) -> list[State]:
        return [self.start, *(step.state for step in self.steps)] if self.start else []


@dataclass(frozen=True)
class Certificate:
    problem: Problem
    options: dict[str, object]
    coordinates: list[str]
    whitening: Whitening
    claims: Claims
    signs: list[int] | None
    parts: list[int] | None
    weights: list[Fraction] | None
    polished: list[int]
    walks: list[Walk]

    @property
    def weight_ratios(self) -> list[tuple[int, ...]]:
        """The numerators of `weights`, and their denominators."""
        return list(zip(*map(Fraction.as_integer_ratio, self.weights or ()), strict=True))


def chunks(values: Sequence[Any], size: int = 4096) -> list[Any]:
    return [values[start : start + size] for start in range(0, len(values), size)]


def blocks(top_left: list[Any], top_right: list[Any], bottom_left: list[Any], bottom_right: list[Any]) -> list[Any]:
    """The rows of a 2 x 2 block matrix, from the rows of its blocks."""
    return [[*left, *right] for left, right in zip(top_left + bottom_left, top_right + bottom_right, strict=True)]


def realified(real: list[Any], imag: list[Any]) -> list[Any]:
    """X + iY as [[X, -Y], [Y, X]]."""
    return blocks(real, [[-entry for entry in row] for row in imag], imag, real)
