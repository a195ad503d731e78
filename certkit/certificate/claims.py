"""The figures that a certificate claims, padded so that the checker can prove them in floats."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from certkit.certificate.encoding import Document, above, below, matrix_document, round_hermitian
from certkit.core.linalg import Array
from certkit.core.problem import compact
from certkit.core.whitening import Frame
from proofs_check.arithmetic import load_backend
from proofs_check.certificate import Dyadic
from proofs_check.failures import Undecided
from proofs_check.limits import Limits
from proofs_check.verifier import FLOATS

_UNIT = 2.0**-52


@dataclass(frozen=True)
class Claimant:
    frame: Frame

    @cached_property
    def blur(self) -> float:
        """The radius of the sum of all atoms in the checker's floats; or 0, where Arb had better decide the claims."""
        frame, problem = self.frame, self.frame.problem
        if not frame.m:
            return 0.0
        imag = None if frame.imag is None else compact(frame.imag, "q")
        try:
            on = load_backend("float", FLOATS)
            with on.working():
                rows = on.rows(problem.stated(), Dyadic(frame.exponent, compact(frame.real, "q"), imag), Limits())
                rows = rows.select(on.integers(range(problem.n)), careful=True)
                scales = on.balls(on.integers(problem.weight_numerators)) / problem.weight_denominator
                whole = rows.combine(scales, rows)
                radius = float(on.norm(whole - on.midpoint(whole)))
        except (ImportError, Undecided):
            return 0.0
        radius = radius if imag is None else 2 * radius + 16 * _UNIT * frame.m**1.5
        return radius if radius < (1e-9 if problem.n * frame.m**2 < 10**7 else 1e-4) else 0.0

    @property
    def eta(self) -> float:
        return self.frame.error + 1.5 * math.sqrt(self.frame.m) * self.blur

    @property
    def doubt(self) -> float:
        """The relative room that a claim needs, if it is divided by 1 ± eta."""
        return 2.2 * self.eta + 1e-13

    def whitening(self) -> Document:
        frame = self.frame
        matrix = matrix_document(frame.exponent, frame.real, frame.imag)
        return {"rank": frame.m, "error": above(self.eta, 2), "matrix": matrix}

    def epsilon(self, masses: Array) -> list[str]:
        largest = float(masses.max(initial=0))
        return [below(largest * (1 - self.doubt), 15), above(largest * (1 + self.doubt), 15)]

    def walk_bounds(self, headers: Sequence[Document], steps: Sequence[Document]) -> Document:
        starts = [header["start"]["ledger"] for header in headers if header["start"]]
        ledgers = [sum(Fraction(upper) for _, upper in start.values()) for start in starts]
        ceilings = [*(step["segment"]["ceiling"] for step in steps), *(start["potential"][1] for start in starts)]
        return {
            "ledger_start": above(float(max(ledgers, default=0)) * (1 + self.doubt), 8),
            "ceiling": above(float(max(map(Fraction, ceilings), default=0)) * (1 + self.doubt), 8),
        }

    def norm(self, sums: Iterable[Array], trivial: float = 0.0) -> Document:
        """The largest coefficient, or `trivial` if that is more, is an upper bound that needs no room for rounding."""
        frame = self.frame
        value, load, direction, trivial = 0.0, 0.0, np.zeros(0), float(trivial) * bool(frame.m)
        for coefficients in sums if frame.m else ():
            values, vectors = np.linalg.eigh(frame.dense.combine(coefficients))
            extreme = int(np.abs(values).argmax())
            trivial = max(trivial, float(np.abs(coefficients).max()))
            load = max(load, float(np.abs(coefficients) @ frame.atoms.masses) / frame.m)
            if abs(values[extreme]) > value:
                value, direction = float(abs(values[extreme])), vectors[:, extreme]
        radius = value * 2 * frame.error + 1e-13 * (1 + value) * math.sqrt(frame.m)
        if self.blur:
            width = frame.m * (1 + (frame.imag is not None))
            radius += 1.5 * (load + 2 + value) * self.blur + 8 * _UNIT * width**2.5 * value
        upper = str(int(trivial)) if trivial.is_integer() and trivial <= value + radius else above(value + radius, 15)
        if value <= radius:
            return {"bounds": ["0", upper], "witness": None}
        entries = np.concatenate([direction.real, direction.imag]) if np.iscomplexobj(direction) else direction
        return {"bounds": [below(value - radius, 15), upper], "witness": np.rint(entries * 2.0**40)}

    def floor(self, factor: Array, diagonal: Array) -> Document:
        """From F and y with J - diag(y) > 0 at S = F F*. A multiple of I makes S positive, and only raises J."""
        density = factor @ factor.conj().T
        scale = 2.0 ** (40 - math.frexp(float(np.abs(diagonal).max()))[1])
        trace = float(np.trace(density).real) * scale
        density = density * scale + np.eye(len(density)) * (1e-6 * trace / len(density))
        exact, [stored] = round_hermitian(density[None], trace * 2.0**-44)
        integers = np.floor(diagonal * scale)
        square = max(float(integers.sum()), 0) / float(np.trace(exact[0]).real)
        return {"bound": below(math.sqrt(square) * (1 - self.doubt - 1e-9), 8), "density": stored, "diagonal": integers}
