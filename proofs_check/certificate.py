"""A certificate as exact Python values. docs/format.md defines each field."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple


class Enclosure(NamedTuple):
    lower: Fraction
    upper: Fraction


@dataclass(frozen=True)
class Dyadic:
    """Integer entries times 2^exponent, listed row by row: all of them, or a Hermitian matrix's lower triangle."""

    exponent: int
    real: list[int]
    imag: list[int] | None


@dataclass(frozen=True)
class Problem:
    rows: list[list[int]]
    """The numerators of each vector: its real parts, then its imaginary parts if the problem has any."""
    denominators: list[int]
    """No claim depends on these, since scaling a column changes no relative norm."""
    is_complex: bool
    weights: list[int]
    weight_denominator: int
    digest: str

    @property
    def dimension(self) -> int:
        return len(self.denominators)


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
