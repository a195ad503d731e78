"""K parts by repeated halving. Where the two sides are owed unequal shares, the walk is biased."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, partial

import numpy as np

from certkit.certificate.document import SHARED, Answer
from certkit.core.atoms import Atoms
from certkit.core.constraints import FREE, Constraints
from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.core.whitening import Frame
from certkit.frames.heavy import TOLERANCE, aside_threshold, clear_of, placed, rest_threshold, split_error
from certkit.polish import polish_parts
from certkit.polish.span import find_span
from certkit.polish.task import RICH
from certkit.polish.work import SMALL, working_rows
from certkit.rounds import Round, Search


def split(
    frame: Frame,
    search: Search,
    count: int,
    equal_sizes: bool,
    share_above: float | None,
    *,
    constraints: Constraints | None = None,
    given: Array | None = None,
    row_names: Sequence[str] | None = None,
) -> tuple[Answer, list[Round]]:
    """With `equal_sizes`, sizes follow the shares if clusters allow it; the answer says whether they do.

    With `given` parts, each round is walked and then passes on the signs that lead to them.
    """
    atoms, wanted = frame.atoms, constraints or Constraints()
    shares, signed, rest_above, forced = wanted.shares_of(count), np.arange(len(atoms)), None, math.inf
    if share_above is not None:
        share_above = clear_of(atoms.masses, share_above)
        signed = np.flatnonzero(atoms.masses <= share_above)
    elif given is not None:
        rest_above = rest_threshold(atoms.masses, shares)
    else:
        rest_above, forced = aside_threshold(atoms, shares) or (None, forced)
    names = row_names if row_names is None or share_above is None else [row_names[int(i)] for i in signed]
    own = _restricted(wanted, signed, len(atoms), row_names)
    task = _Task(atoms.select(signed), signed, search, count, equal_sizes, own, rest_above, given, names)
    final, dealt, rounds = task.solved()
    if forced < math.inf and search.polish and (error := split_error(atoms, final, shares)) > TOLERANCE * forced:
        inside = replace(task, rest_above=None).solved()
        if error > TOLERANCE * split_error(atoms, inside[0], shares):
            (final, dealt, rounds), rest_above = inside, None
    parts, sizes = np.full(len(atoms), SHARED), np.bincount(final, minlength=count).tolist()
    parts[signed] = final
    met = equal_sizes and all(abs(size - share * len(signed)) < 1 for size, share in zip(sizes, shares, strict=True))
    polished = signed[final != dealt].tolist()
    return Answer(parts, count, None, polished, met, share_above, rest_above, wanted), rounds


def _restricted(wanted: Constraints, signed: Array, n: int, row_names: Sequence[str] | None) -> Constraints:
    """The constraints on the vectors that are not shared."""
    if len(signed) == n:
        return wanted
    bound = np.zeros(n, bool) if wanted.fixed is None else wanted.fixed != FREE
    if wanted.together is not None:
        bound |= np.bincount(wanted.together)[wanted.together] > 1
    bound[signed] = False
    if bound.any():
        row = int(bound.argmax())
        name = row_names[row] if row_names else f"row {row + 1}"
        raise InputError(f"--share-above would give {name} to every part, but it is fixed or stays with other rows.")
    arrays = {name: each[signed] for name, each in vars(wanted).items() if isinstance(each, np.ndarray)}
    return replace(wanted, **arrays)  # type: ignore[arg-type]


def named(constraints: Constraints) -> list[str]:
    """Those that are set."""
    return [name for name, value in vars(constraints).items() if value is not None and value is not False]


@dataclass(frozen=True, eq=False)
class _Task:
    """The split of the vectors `signed`. Arrays have an entry for each of them, or for each of their clusters."""

    atoms: Atoms
    signed: Array
    search: Search
    count: int
    equal_sizes: bool
    wanted: Constraints
    rest_above: float | None
    given: Array | None
    names: Sequence[str] | None

    def solved(self) -> tuple[Array, Array, list[Round]]:
        """The parts, those that the rounds leave, and the rounds."""
        n, together = len(self.signed), self.wanted.together
        _, leaders, owner = np.unique(
            self.signed if together is None else together, return_index=True, return_inverse=True
        )
        fixed = np.full(len(leaders), FREE)
        if self.wanted.fixed is not None:
            np.maximum.at(fixed, owner, self.wanted.fixed)
        sizes = np.bincount(self._settled(None, 0)) if self._is_constrained and self.given is None else None
        atoms = self._light if len(leaders) == n else self._light.clustered(owner)
        dealt, rounds = self._halved(atoms, leaders, fixed, sizes)
        final = dealt[owner]
        if self.given is None:
            final = self._polished(final, atoms.rank_one)
        if self.given is None and self.rest_above is not None:
            movable = np.flatnonzero(self._heavy & ((np.bincount(owner) == 1) & (fixed == FREE))[owner])
            if len(movable) and self.wanted.strata is None:
                final = placed(self.atoms, final, movable, self.wanted.shares_of(self.count), self.equal_sizes)
        if self.count == 2:
            return final, final, [replace(rounds[0], signs=1 - 2 * final[leaders])]
        return final, dealt[owner], rounds

    @property
    def _is_constrained(self) -> bool:
        return bool(named(self.wanted))

    @cached_property
    def _heavy(self) -> Array:
        result: Array = self.atoms.masses > (math.inf if self.rest_above is None else self.rest_above)
        return result

    @cached_property
    def _light(self) -> Atoms:
        return self.atoms if self.rest_above is None else self.atoms.scaled(1.0 - self._heavy)

    def _halved(self, atoms: Atoms, leaders: Array, fixed: Array, sizes: Array | None) -> tuple[Array, list[Round]]:
        """`sizes` are those of some split that meets the constraints."""
        shares, parts, rounds = self.wanted.shares_of(self.count), np.zeros(len(atoms), int), []
        pending = [(np.arange(len(atoms)), 0, self.count)]
        while pending:
            labels, first, owed = pending.pop()
            if owed == 1:
                parts[labels] = first
                continue
            upper = (owed + 1) // 2
            middle = first + upper
            fraction = Fraction(sum(shares[first:middle]), sum(shares[first : first + owed]))
            start = np.where(fixed[labels] == FREE, 0, np.where(fixed[labels] < middle, 1, -1))
            polish: Callable[[Array], Array] | None = None if atoms.rank_one else np.copy
            if self.given is not None:
                polish = partial(_replaced, np.where(self.given[leaders[labels]] < middle, 1, -1))
            plus_counts = _plus_counts(len(labels), fraction, upper, owed, self.equal_sizes)
            if self.count > 2 and sizes is not None and self.equal_sizes:
                plus_counts = range(sizes[first:middle].sum(), sizes[first:middle].sum() + 1)
            loose = self.count == 2 and not (self.equal_sizes or self._is_constrained)
            found = self.search.round(
                self.signed[leaders[labels]],
                atoms.select(labels),
                2 * fraction - 1,
                None if loose else plus_counts,
                self._effort(len(labels)),
                start=start if start.any() else None,
                polish=polish,
            )
            rounds.append(found)
            pending += [(labels[found.signs < 0], middle, owed - upper), (labels[found.signs > 0], first, upper)]
        return parts, rounds

    @cached_property
    def _dimension(self) -> int:
        return find_span(self._light.vectors).dimension

    @property
    def _is_deep(self) -> bool:
        """Whether the rounds can go so far below one atom that no move of a row could follow."""
        return len(self.signed) > 2 * self.count * self._dimension

    def _effort(self, size: int) -> float:
        """A round's share. With more than two parts, a small round leaves its work to the last polish."""
        if self.count == 2 or self._is_constrained or self.given is not None or not self.search.polish:
            return 1 / (self.count - 1)
        vectors = self._light.vectors
        worthy = self._is_deep or (vectors.size > SMALL and size > min(3 * self._dimension, working_rows(vectors)))
        return worthy * 2 * size / len(self.signed) / (self.count - 1).bit_length()

    def _polished(self, parts: Array, rank_one: bool) -> Array:
        search = self.search
        if self._is_constrained:
            finished = self.count == 2 and rank_one and self.wanted.strata is None
            return self._settled(parts, search.effort * (search.polish and not finished))
        if not (search.polish and 2 < self.count < len(parts) and self.atoms.m) or self._is_deep:
            return parts
        vectors, effort = self._light.vectors, search.effort
        if len(parts) > RICH * self._dimension:
            parts, effort = self._settled(parts, effort), 0.4 * effort * (vectors.size > SMALL)
        search.progress("Polishing", 0, 0)
        return polish_parts(vectors, parts, self.count, equal_sizes=self.equal_sizes, effort=effort, seed=search.seed)

    def _settled(self, parts: Array | None, effort: float) -> Array:
        """Parts that meet the constraints, and are no worse than `parts` if those do."""
        from certkit.grouping.engine import settle_vectors

        vectors = [self._light.vectors]
        if self.rest_above is not None and effort and self._is_constrained:
            vectors.append(self.atoms.vectors * self._heavy[:, None])
        return settle_vectors(
            vectors,
            self.count,
            self.wanted,
            parts,
            sized=self.equal_sizes,
            effort=effort,
            seed=self.search.seed,
            progress=self.search.progress,
            row_names=self.names,
        )


def _replaced(signs: Array, vertex: Array) -> Array:
    return signs


def _plus_counts(size: int, fraction: Fraction, upper: int, owed: int, equal_sizes: bool) -> range:
    """How many labels may go to `upper` of `owed` parts: their `fraction`, or at least one for each part."""
    if equal_sizes or size < owed:
        return range(math.floor(size * fraction), math.ceil(size * fraction) + 1)
    return range(upper, size - (owed - upper) + 1)
