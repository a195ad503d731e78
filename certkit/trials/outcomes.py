"""Read a trial's outcomes, and match them with the table's rows. Nothing is dropped in silence."""

import sys
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from operator import eq
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.readers import Dataset, ReadOptions
from certkit.readers.detect.decimal_mark import decimal_mark
from certkit.readers.detect.layout import lay_out
from certkit.readers.formats.objects import content_of_object
from certkit.readers.formats.registry import content_of_file
from certkit.readers.kinds.table.variables import level_of
from certkit.readers.numerals import is_missing, is_numeral, numeral
from certkit.readers.values.grid import Grid, folded, grid_of_values
from certkit.readers.values.numbers import real_values
from certkit.readers.values.selection import find_column
from certkit.readers.values.sheet import Sheet
from certkit.readers.wording import counted, listed, quoted

Warn = Callable[[str], None]
_CODES = (-9999, -999, -99, -9, 9, 99, 999, 9999)
_ARM_COLUMNS = ("group", "certkit_group", "arm", "treatment", "allocation")
_YES, _NO = {"yes", "y", "true", "t"}, {"no", "n", "false", "f"}


@dataclass(frozen=True, kw_only=True)
class Source:
    """Where the outcomes are: in a file, a data frame, a mapping from ids, or a sequence with one for each row."""

    given: Any
    outcome: str | None = None
    id: str | None = None
    event: str | None = None
    """The cell that counts as yes."""
    reading: ReadOptions = ReadOptions()  # noqa: RUF009


class Outcomes(NamedTuple):
    name: str
    values: Array
    """For each vector a number, 1 or 0 for yes or no, and NaN where there is none."""
    matched_by: str
    groups: Mapping[str, Array]
    """The columns beside the outcome that may state each vector's arm, with None where they are empty."""


def read_outcomes(dataset: Dataset, source: Source, warn: Warn) -> Outcomes:
    grid = _grid(source, warn)
    if source.outcome is None and grid.width > 1:
        raise InputError(f"Say which column is the outcome: {listed(map(quoted, grid.names), 20)}.")
    column = (
        find_column(grid.names, str(source.outcome), "outcome")
        if grid.width > 1 or (grid.has_header and source.outcome)
        else 0
    )
    numbers, (places, matched_by) = _numbers(grid, column, source), _places(dataset, grid, column, source, warn)
    vectors = np.array([-1 if vector is None else vector for vector in dataset.slots])
    places = places[vectors >= 0][np.argsort(vectors[vectors >= 0])]
    if spare := len(np.setdiff1d(np.flatnonzero(~np.isnan(numbers)), places)):
        warn(f"Left out the outcomes of {counted(spare, 'row')} that the design dropped, and that got no arm.")
    for code in (code for code in _CODES if code in numbers):
        others = numbers[~np.isnan(numbers) & (numbers != code)]
        if len(others) > 3 and np.abs(others - code).min() > 2 * np.ptp(others):
            warn(f"The outcome {code} is far from all the others. If it stands for a missing one, empty those cells.")
    if set(numbers[~np.isnan(numbers)].tolist()) == {1, 2}:
        warn("The outcomes 1 and 2 are taken as numbers. If they stand for yes and no, say with --event which is yes.")
    balanced = {variable.name for variable in dataset.variables}
    groups = {
        name: np.array([*_ids(cells), None], object)[places]
        for name, cells in zip(grid.names, grid.columns, strict=True)
        if (name.lower() in _ARM_COLUMNS or name == dataset.options.fixed) and name not in balanced
    }
    name = grid.names[column] or str(getattr(source.given, "name", None) or "outcome")
    return Outcomes(name, np.r_[numbers, np.nan][places], matched_by, groups)


def _grid(source: Source, warn: Warn) -> Grid:
    given, options = source.given, replace(source.reading, kind="table")
    if isinstance(given, str | PathLike):
        content = content_of_file(Path(given), options)
    elif hasattr(given, "columns"):
        content = content_of_object(given, options)
    elif isinstance(given, Iterable) and not isinstance(given, set | frozenset):
        cells = list(
            given.values() if isinstance(given, Mapping) else given.tolist() if hasattr(given, "tolist") else given
        )
        if not cells or any(isinstance(cell, list | tuple | Mapping) for cell in cells):
            raise InputError("The outcomes must be a flat sequence, with one for each row.")
        return replace(grid_of_values([[cell] for cell in cells], options), unit="outcome")
    else:
        raise InputError(
            f"The outcomes are a sequence, a mapping, a data frame or a path, not a {type(given).__name__}."
        )
    for message in content.warnings:
        warn(message)
    if isinstance(content.value, Sheet):
        is_named = not (source.outcome or "1").isdecimal()
        grid, notes = lay_out(content.value, replace(options, header=True) if is_named else options)
        for message in notes:
            if message.startswith("Skipped"):
                warn(f"In the outcomes: {message}")
        return grid
    if not isinstance(content.value, Grid):
        raise InputError(
            "The outcomes must be a table with a column for the outcome, such as a CSV file or a workbook."
        )
    return content.value


def _numbers(grid: Grid, column: int, source: Source) -> Array:
    cells, values = list(grid.columns[column]), np.full(grid.height, np.nan)
    present = np.flatnonzero([not is_missing(cell) for cell in cells])
    words = [folded(level_of(cells[row]) or "") for row in present]
    known = listed(map(quoted, sorted({cells[row] for row in present})), 5)
    if source.event is not None:
        event = folded(level_of(numeral(source.event)) or "")
        if len({*words, event}) > 2:
            raise InputError(f"--event {quoted(source.event)} must be one of two outcomes, but they are {known}.")
        values[present] = [word == event for word in words]
    elif set(words) <= _YES | _NO:
        values[present] = [word in _YES for word in words]
    elif len(set(words)) <= 2 and not any(map(is_numeral, words)):
        raise InputError(f"The outcomes are {known}; say with --event which counts as yes.")
    else:
        mark = decimal_mark(grid, [column], source.reading)
        values[present] = real_values(grid, column, mark, source.reading, present, ", as an outcome must be").floats()
        if np.nanmax(np.abs(values)) > 1e100:
            raise InputError("An outcome is above 1e100 in size; use larger units.")
    return values


def _places(dataset: Dataset, grid: Grid, column: int, source: Source, warn: Warn) -> tuple[Array, str]:
    """For each of the table's rows the place of its outcome, or -1; and what told it."""
    names, labels, own = dataset.records.names, _labels(source.given), list(dataset.row_keys)
    index_name = getattr(getattr(source.given, "index", None), "name", None)
    shared = {name: j for j, name in enumerate(grid.names) if name and name in names and j != column}
    cells = _columns(dataset, [*shared])
    wanted = source.id or (index_name if index_name in names else None)
    if wanted is None:
        balanced = {variable.name for variable in (*dataset.variables, *dataset.outcomes)}
        wanted = next((name for name in shared if name not in balanced and _is_key(cells[name])), None)
    if wanted is not None:
        name = names[_id_column(names, str(wanted), "the design's table")]
        by_labels = labels is not None and (not grid.has_header or (wanted == index_name and name not in shared))
        if not by_labels and not grid.has_header:
            raise InputError("To match by `id`, give the outcomes as a mapping, a Series or a table that has the ids.")
        theirs = labels if labels and by_labels else grid.columns[_id_column(grid.names, str(wanted), "the outcomes")]
        ours = _columns(dataset, [name])[name]
        if name in dataset.role_cells.get("together", {}) and not _is_key(ours):
            clusters = list(dict.fromkeys(ours))
            places = dict(zip(clusters, _by_id(_ids(theirs), clusters, quoted(name)), strict=True))
            return np.array([places[each] for each in ours]), f"{quoted(name)}, so that each row has its cluster's"
        return _by_id(_ids(theirs), ours, quoted(name)), quoted(name)
    if labels is not None and _goes_by_label(dataset, source.given, labels, warn):
        return _by_id(_ids(labels), _ids(own), "index"), "the index"
    if grid.height != len(own):
        raise InputError(
            f"There are {grid.height:,} outcomes for the table's {len(own):,} rows. Give one for each row, in the "
            "table's order, or match them with --id, which may also name the clusters."
        )
    _refuse_other_order(dataset, grid, column)
    return np.arange(len(own)), "position"


def _id_column(names: Sequence[str], wanted: str, where: str) -> int:
    try:
        return find_column(names, wanted, "id")
    except InputError as error:
        raise InputError(f"In {where}: {error} The ids need the same name in both tables.") from None


def _refuse_other_order(dataset: Dataset, grid: Grid, column: int) -> None:
    """A column that the outcomes share with the table, by its name or as ids by another, must follow the table."""
    cells = _columns(dataset, dataset.records.names if grid.width > 1 else ())
    keys = {name for name in cells if _is_key(cells[name])} - {variable.name for variable in dataset.variables}
    for j in (j for j in range(grid.width) if j != column):
        copied = _ids(grid.columns[j])
        for name in (name for name in cells if name == grid.names[j] or name in keys):
            common = (Counter(copied) & Counter(cells[name])).total()
            if common >= 0.9 * grid.height and sum(map(eq, copied, cells[name])) < common:
                remedy = "match them with --id" if name == grid.names[j] else f"call it {quoted(name)}, to match by it"
                raise InputError(
                    f"In the outcomes, {grid.title(j)} is the table's {quoted(name)} in another order; {remedy}."
                )


def _goes_by_label(dataset: Dataset, given: Any, labels: list[Hashable], warn: Warn) -> bool:
    """Whether the outcomes' labels are the table's. Only a data frame has labels of its own."""
    own, is_plain = list(dataset.row_keys), labels == list(range(len(labels)))
    if isinstance(given, Mapping) or labels == own:
        return isinstance(given, Mapping)
    is_reordered = set(labels) == set(own)
    if dataset.origin.in_memory and _labels(dataset.origin.load()) == own:
        if is_reordered and (is_plain or own == list(range(len(own)))):
            warn("The outcomes have the table's index in another order, and were matched by label.")
        return is_reordered or not is_plain
    if is_reordered:
        raise InputError(
            "The outcomes' index is the rows' positions in another order, so either could be meant. Pass their "
            ".sort_index() to go by the index, or their .to_numpy() to go by their present order."
        )
    if not is_plain:
        warn("The outcomes have an index that the table lacks, and were matched by position; `id` matches by a column.")
    return False


def _labels(given: Any) -> list[Hashable] | None:
    pandas = sys.modules.get("pandas")
    if pandas is not None and isinstance(given, pandas.Series | pandas.DataFrame):
        return list(given.index)
    return list(given) if isinstance(given, Mapping) else None


def _columns(dataset: Dataset, names: Sequence[str]) -> dict[str, list[str | None]]:
    rows, known = list(dataset.records.rows()) if names else [], dataset.records.names
    return {name: _ids(row[known.index(name)] for row in rows) for name in names}


def _ids(cells: Iterable[object]) -> list[str | None]:
    return [level_of(numeral(cell)) for cell in cells]


def _is_key(ids: Sequence[str | None]) -> bool:
    return None not in ids and len(set(ids)) == len(ids)


def _by_id(theirs: Sequence[str | None], own: Sequence[str | None], title: str) -> Array:
    for ids, where in ((own, "the table"), (theirs, "the outcomes")):
        if None in ids:
            raise InputError(f"In {where}, {title} is empty in {counted(ids.count(None), 'row')}; each needs an id.")
        if repeated := [quoted(each) for each, times in Counter(ids).items() if times > 1]:
            raise InputError(f"In {where}, {title} repeats {listed(repeated, 5)}; an id may occur only once.")
    places, known = {each: place for place, each in enumerate(theirs)}, set(own)
    if unknown := [quoted(each) for each in theirs if each not in known]:
        raise InputError(
            f"The outcomes have {counted(len(unknown), 'id')} that the table's {title} lacks: {listed(unknown, 5)}. "
            "Correct them, or take those rows out."
        )
    return np.array([places.get(each, -1) for each in own], int)
