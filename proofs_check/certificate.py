"""A certificate as exact Python values. docs/format.md defines each field."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from proofs_check.problem import Problem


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
class Whitening:
    rank: int
    error: Fraction
    matrix: Dyadic


@dataclass(frozen=True)
class Norm:
    bounds: Enclosure
    witness: Sequence[int] | None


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
    proof: str
    rest_above: Fraction | None
    rest_error: Norm | None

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
    x: Sequence[int]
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
    labels: Sequence[int]
    bias: Fraction
    profile: Profile
    denominator: int
    start: State | None
    steps: list[Step]
    vertex: Sequence[int] | None
    signs: Sequence[int] | None

    @property
    def states(self) -> list[State]:
        return [self.start, *(step.state for step in self.steps)] if self.start else []


class Constraints(NamedTuple):
    shares: list[Fraction] | None = None
    together: Sequence[int] | None = None
    strata: Sequence[int] | None = None
    fixed: Sequence[int] | None = None
    by_clusters: bool = False
    slack: int | None = None
    strata_slack: int | None = None


class Floor(NamedTuple):
    bound: Fraction
    density: Dyadic
    diagonal: Sequence[int]


class Roster(NamedTuple):
    """Who the vectors are. Only whoever has the input can compare it."""

    columns: Sequence[str]
    digest: str


class Design(NamedTuple):
    allocations: list[Sequence[int]]
    """Before rotation. Each has an entry for each cluster."""
    owners: Sequence[int]
    """Which of those entries is each vector's."""
    rotated: bool
    missing: Sequence[int]
    mean_gaps: list[Fraction]
    robustness: Fraction | None
    digest: str
    lot: str | None
    pick: int | None
    roster: Roster | None


class Block(NamedTuple):
    labels: Sequence[int]
    certificate: "Certificate"
    """Its problem is detached, until the checker takes it from the whole."""


@dataclass(frozen=True)
class Certificate:
    problem: Problem
    whitening: Whitening
    """Blocks, a whole graph and a design that is not drawn have none, and this has rank 0."""
    claims: Claims
    signs: list[int] | None
    parts: list[int] | None
    weights: Sequence[Any] | None
    """Fractions; or for a whole graph an array of machine numbers, each of which stands for its exact value."""
    polished: Sequence[int]
    walks: list[Walk]
    constraints: Constraints = Constraints()  # noqa: RUF009
    floor: Floor | None = None
    blocks: Sequence[Block] = ()
    version: int = 3
    options: dict[str, object] = field(default_factory=dict)
    coordinates: Sequence[str] = ()
    part_names: Sequence[str] = ()
    made: dict[str, str] = field(default_factory=dict)
    """Such as the seed, the effort and the version of certkit, on the author's word."""
    design: Design | None = None

    @property
    def shares(self) -> list[Fraction]:
        return self.constraints.shares or [Fraction(1, self.claims.parts or 1)] * (self.claims.parts or 0)

    @property
    def pieces(self) -> list["Certificate"]:
        """The certificates that hold the walks: the blocks', or else this one."""
        return [block.certificate for block in self.blocks] or [self]

    @property
    def weight_ratios(self) -> list[tuple[int, ...]]:
        """The numerators of `weights`, and their denominators."""
        return list(zip(*(weight.as_integer_ratio() for weight in self.weights or ()), strict=True))
