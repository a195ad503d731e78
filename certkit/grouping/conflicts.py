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


@dataclass(frozen=True, eq=False)
class Conflicts:
    """`quotas` are the widest that may be claimed. Column 0 counts rows, and column 1 + c the rows of stratum c."""

    units: Units
    quotas: Quotas
    constraints: Constraints
    strata: Array
    names: Sequence[str] | None

    def refuse_plain(self) -> None:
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
        if not units.clustered and quotas.low[:, 0].sum() > len(units):
            raise InputError(f"{len(units):,} rows are too few for these shares: some group would be empty.")
        over = np.argwhere(held > quotas.high)
        for part, column in over[over[:, 1] >= units.clustered][:1]:
            rows = (bound == part) & (self.strata == column - 1 if column else True)
            what, remedy = ("of their stratum", "") if column else ("rows", " Free some, or change the shares.")
            raise InputError(
                f"{_CONFLICT}{self._rows(rows)} are fixed in one group{self._or_tied(rows)}. They are "
                f"{rows.sum():,}, and it has room for {quotas.high[part, column]:,} {what}.{remedy}"
            )
        cells, room = quotas.tallies.tocoo(), quotas.high.max(axis=0)
        for cell in np.flatnonzero((cells.col > 0) & (cells.data > room[cells.col]))[:1]:
            rows = (units.owner == cells.row[cell]) & (self.strata == cells.col[cell] - 1)
            raise InputError(
                f"{_CONFLICT}{self._rows(rows)} must stay together, but they are {rows.sum():,} of one stratum, and no "
                f"group has room for more than {room[cells.col[cell]]:,} of it."
            )

    def of_fixed_rows(self) -> InputError:
        """Without clusters, only fixed rows can be at fault."""
        fixed = self.units.fixed[self.units.owner]
        held = self.quotas.counts(self.units.fixed)
        cells = np.maximum(held, self.quotas.low)[:, 1:]
        short = cells.sum(axis=0) > np.bincount(self.strata)[: cells.shape[1]]
        suspects = (fixed != FREE) & (short[self.strata] if short.any() else True)
        what = "every stratum" if self.strata.any() else "the rows"
        return InputError(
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
        if proved:
            return InputError(
                f"{_CONFLICT}no split gives each group its share of every stratum to within one row. The nearest "
                f"fails on {fault}. {remedy}"
            )
        return InputError(
            "The search found no split that gives each group its share of every stratum to within one row, though one "
            f"may exist. The nearest fails on {fault}. Another seed may help. {remedy}"
        )

    def _or_tied(self, rows: Array) -> str:
        given = self.constraints.fixed
        return ", or stay with rows that are" if given is not None and (given[rows] == FREE).any() else ""

    def _rows(self, chosen: Array) -> str:
        rows = np.flatnonzero(chosen).tolist()
        names = [self.names[row] if self.names else f"row {row + 1}" for row in rows[:9]]
        return listed(names if len(rows) <= 9 else [*names[:8], f"{len(rows) - 8:,} more"])
