"""Say which rows stand in the way when the constraints cannot all be met."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from certkit.core.constraints import FREE, Constraints
from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.grouping.units import Quotas, Units
from certkit.readers.wording import counted, listed

_CONFLICT = "The constraints conflict: "
_BY_CLUSTERS = "--divide clusters divides the clusters of each stratum, in place of its rows."


class StrataConflict(InputError):
    """The strata cannot be divided as asked. The other constraints could be met."""


@dataclass(frozen=True, eq=False)
class Conflicts:
    """`quotas` are the widest that may be claimed. Column 0 counts rows, and column 1 + c what is in stratum c."""

    units: Units
    quotas: Quotas
    constraints: Constraints
    strata: Array
    names: Sequence[str] | None

    def refuse_plain(self, fairest: Quotas) -> None:
        """Raise the conflicts that counting shows."""
        units, quotas, given = self.units, self.quotas, self.constraints.fixed
        count, bound = len(quotas.low), units.fixed[units.owner]
        if given is not None and len(torn := np.flatnonzero((given != FREE) & (given != bound))):
            rows = (units.owner == units.owner[torn[0]]) & (given != FREE)
            raise InputError(f"{_CONFLICT}{self._rows(rows)} must stay together, but are fixed in different groups.")
        if len(units) < count:
            noun = "set of rows that stay together" if units.clustered else "row"
            have = counted(len(units), noun, noun.replace("set", "sets") if units.clustered else "")
            raise InputError(f"{count} groups cannot be made from {have}.")
        held = quotas.counts(units.fixed)
        if (empty := int((held[:, 0] == 0).sum())) > (units.fixed == FREE).sum():
            raise InputError(
                f"{_CONFLICT}with {self._rows(bound != FREE)} fixed, too few rows are free to put one in each of the "
                f"other groups ({empty})."
            )
        if not units.clustered and fairest.low[:, 0].sum() > len(units):
            raise InputError(f"{len(units):,} rows are too few for these shares: some group would be empty.")
        for part, column in np.argwhere(held > quotas.high)[:1]:
            rows = (bound == part) & (self.strata == column - 1)
            raise StrataConflict(
                f"{_CONFLICT}{self._rows(rows)} are fixed in one group{self._or_tied(rows)}. It has room for "
                f"{counted(quotas.high[part, column], self._noun)} of their stratum, not {held[part, column]:,}."
            )
        cells, room = quotas.tallies.tocoo(), quotas.high.max(axis=0)
        for cell in np.flatnonzero((cells.col > 0) & (cells.data > room[cells.col]))[:1]:
            rows = (units.owner == cells.row[cell]) & (self.strata == cells.col[cell] - 1)
            raise StrataConflict(
                f"{_CONFLICT}{self._rows(rows)} must stay together, but they are {rows.sum():,} of one stratum, and no "
                f"group has room for more than {room[cells.col[cell]]:,} of it. {_BY_CLUSTERS}"
            )

    def of_single_rows(self) -> InputError:
        """Without clusters, the rows are too few, or fixed rows are in the way of the strata."""
        fixed = self.units.fixed[self.units.owner]
        held = self.quotas.counts(self.units.fixed)
        cells = np.maximum(held, self.quotas.low)[:, 1:]
        short = cells.sum(axis=0) > self.quotas.totals[1:]
        suspects = (fixed != FREE) & (short[self.strata] if short.any() else True)
        what = "every stratum" if self.strata.any() else "the rows"
        return StrataConflict(
            f"{_CONFLICT}with {self._rows(suspects)} fixed, the free rows cannot give each group its share of {what}."
            if suspects.any()
            else f"{len(fixed):,} rows are too few to give each group its share of {what}, and leave none empty."
        )

    def of_clusters(self, parts: Array, *, proved: bool) -> InputError:
        """`parts` is the nearest miss that was found."""
        units = self.units
        missed = self.quotas.excess(self.quotas.counts(parts))[:, 1:].sum(axis=0) > 0
        bound = ((units.sizes > 1) | (units.fixed != FREE))[units.owner]
        rows = bound & missed[self.strata] if (bound & missed[self.strata]).any() else bound
        fault = f"{self._rows(rows)}, which stay together{' or are fixed' * bool((units.fixed != FREE).any())}"
        remedy = "Without strata, their columns are still balanced as nearly as can be."
        remedy = remedy if self.constraints.by_clusters else _BY_CLUSTERS
        goal = f"gives each group its share of every stratum to within one {self._noun}"
        if proved:
            return StrataConflict(f"{_CONFLICT}no split {goal}. The nearest fails on {fault}. {remedy}")
        return StrataConflict(
            f"The search found no split that {goal}, though one may exist. The nearest fails on {fault}. "
            f"Another seed may help. {remedy}"
        )

    @property
    def _noun(self) -> str:
        return "cluster" if self.constraints.by_clusters else "row"

    def _or_tied(self, rows: Array) -> str:
        given = self.constraints.fixed
        return ", or stay with rows that are" if given is not None and (given[rows] == FREE).any() else ""

    def _rows(self, chosen: Array) -> str:
        rows = np.flatnonzero(chosen).tolist()
        names = [self.names[row] if self.names else f"row {row + 1}" for row in rows[:9]]
        return listed(names if len(rows) <= 9 else [*names[:8], f"{len(rows) - 8:,} more"])
