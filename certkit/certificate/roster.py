"""The columns that say who each row is. A design's digest binds them, so that equal rows cannot exchange their arms."""

import hashlib
import json
import re
from collections.abc import Sequence

from certkit.readers import Dataset
from certkit.readers.detect.names import names_an_identifier
from certkit.readers.kinds.table.variables import level_of
from certkit.readers.numerals import is_numeral, numeral
from proofs_check.certificate import Roster

_DATE_OR_LIST = re.compile(r"[0-9]{1,4}([-/.])[0-9]{1,2}\1[0-9]{1,4}( |T|$)|[\[{(]")


def roster_of(dataset: Dataset) -> Roster | None:
    """The clusters' names, and the ids that are not balanced on. Dates, lists and fractions have no one spelling."""
    names, binding = dataset.records.names, dataset.role_cells.get("together", {})
    used = {column.name for column in (*dataset.variables, *dataset.outcomes)} | {*dataset.role_cells.get("fixed", ())}
    spare = [name for name in names if name and name not in used and names.count(name) == 1]
    chosen = []
    for name, cells in zip(spare, zip(*cells_of(dataset, spare), strict=True), strict=False):
        values = set(filter(None, cells))
        is_id = name in binding or names_an_identifier(name) or 2 * len(values) > len(cells)
        is_stable = not any(_DATE_OR_LIST.match(cell) or (is_numeral(cell) and not cell.isdigit()) for cell in values)
        is_count = name == "index" and dataset.origin.in_memory and all(map(str.isdigit, values))
        chosen += [name] * (bool(values) and is_id and is_stable and not is_count)
    return Roster(chosen, digest_of(dataset, chosen)) if chosen else None


def cells_of(dataset: Dataset, columns: Sequence[str]) -> list[list[str | None]]:
    """Each row's cells, spelled as docs/format.md fixes for ever."""
    places = list(map(dataset.records.names.index, columns))
    rows = ([level_of(numeral(row[place])) for place in places] for row in (dataset.records.rows() if places else ()))
    return [[re.sub("^0+(?=[0-9]+$)", "", cell) if cell else None for cell in row] for row in rows]


def digest_of(dataset: Dataset, columns: Sequence[str]) -> str:
    return hashlib.sha256(json.dumps(cells_of(dataset, columns), separators=(",", ":")).encode()).hexdigest()
