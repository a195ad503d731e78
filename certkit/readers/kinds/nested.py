"""Take apart the columns whose cells hold several values. The new columns follow the input's own."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

from certkit.core.errors import InputError
from certkit.readers.limits import require_bytes, require_cells
from certkit.readers.numerals import MISSING_TEXT, is_numeral
from certkit.readers.options import ReadOptions, inferred, name_flags
from certkit.readers.values import lists
from certkit.readers.values.cells import NumberCells, holds_numbers
from certkit.readers.values.grid import SAMPLE, Grid, cells_of, is_list, is_nested
from certkit.readers.values.selection import find_columns, wanted_names
from certkit.readers.wording import counted, quoted

_FEW_LABELS, _MOST_LABELS = 20, 200
_MOST_MEMBERS = 1000
_WHOLE = ("ignore", "categorical", "together", "strata")
"""The options whose columns stay whole."""


@dataclass(frozen=True)
class _Opening:
    """What became of a column. Without parts it stays whole, and the remark is a warning."""

    remark: str
    parts: Sequence[tuple[str, Any]] = ()
    """Each part's name, and its `NumberCells` or its values."""
    is_record: bool = False


def open_columns(grid: Grid, options: ReadOptions) -> tuple[Grid, ReadOptions, list[str], list[str]]:
    """The new grid, the options with what was inferred, the notes and the warnings."""
    notes: list[str] = []
    warnings: list[str] = []
    done = 0
    while done < grid.width:  # A part may hold lists again.
        whole, declared = _mentioned(grid, options, _WHOLE), _mentioned(grid, options, ["labels"])
        wanted = _mentioned(grid, options, ["columns", "outcome"])
        start, done, opened = done, grid.width, []
        for name, run in _runs(grid, start):
            asked = set(run) <= declared
            unwanted = options.columns and not start and not (set(run) <= wanted or _names_a_part(name, run, options))
            if unwanted or whole & set(run) or name == options.fixed:
                continue
            if not asked and not _may_hold_lists(grid, run):
                warnings += _doubt_labels(grid, run[0]) if options.kind == "table" else []
            elif not asked and not inferred(options, "lists").lists:
                options = inferred(options, "lists")
            elif opening := _open(name, _values(grid, run, asked), asked, options):
                (warnings if not opening.parts else notes if start == 0 else []).append(opening.remark)
                opened += [(run, opening)] * bool(opening.parts)
                options = options if asked or not opening.parts else inferred(options, "lists")
        for run, opening in opened:
            grid = _extended(grid, run, opening)
    return grid, options, notes, warnings


def _mentioned(grid: Grid, options: ReadOptions, among: Sequence[str]) -> set[int]:
    """A name that is unknown so far may be a part's."""
    columns: set[int] = set()
    for option in among:
        for name in wanted_names(grid.names, options, option):
            with suppress(InputError):
                columns.update(find_columns(grid.names, name, option))
    return columns


def _names_a_part(name: str, run: Sequence[int], options: ReadOptions) -> bool:
    entries = (*options.columns, *options.strata, *options.outcome, *options.together_names, options.fixed or "")
    parts = (part for entry in entries for part in entry.split(","))
    return len(run) == 1 and any(part.startswith((f"{name}.", f"{name}[", f"{name}: ")) for part in parts)


def _runs(grid: Grid, start: int) -> Iterator[tuple[str, list[int]]]:
    """Each column with its name; but Parquet's lists of one length come as several, which count as one here."""
    sources = grid.layout.columns if grid.layout and not start else range(grid.width)
    for _, same in groupby(range(start, grid.width), sources.__getitem__):
        run = list(same)
        stem = grid.names[run[0]].removesuffix("[0]")
        if len(run) > 1 and all(grid.names[column] == f"{stem}[{place}]" for place, column in enumerate(run)):
            yield stem, run
        else:
            yield from ((grid.name(column), [column]) for column in run)


def _may_hold_lists(grid: Grid, run: Sequence[int]) -> bool:
    cells = grid.columns[run[0]]
    if isinstance(cells, NumberCells) or run[0] in grid.categorical:
        return False
    if run[0] in grid.nested:
        return True
    if len(run) > 1:
        return not holds_numbers(cells)
    return next((cell for cell in cells if cell not in MISSING_TEXT), "").startswith("[")


def _doubt_labels(grid: Grid, column: int) -> list[str]:
    """Many cells such as a;b, which combine fewer labels than they make categories."""
    cells = () if isinstance(grid.columns[column], NumberCells) else grid.columns[column][:SAMPLE]
    several = [cell for cell in cells if ";" in cell or "|" in cell]
    if 5 * len(several) <= len(cells) or len(lists.label_rows(lists.delimited_lists(cells)) or ()) >= len(set(cells)):
        return []
    return [
        f"Took each cell of {grid.title(column)}, such as {quoted(several[0])}, as a whole; if it lists labels, "
        f"{name_flags('labels', [grid.handle(column)])} balances on each."
    ]


def _values(grid: Grid, run: Sequence[int], asked: bool) -> Sequence[Any] | None:
    cells = grid.columns[run[0]]
    if len(run) > 1:
        return list(zip(*(grid.columns[column] for column in run), strict=True))
    if run[0] in grid.nested:
        return [None if isinstance(value, float) and value != value else value for value in grid.nested[run[0]]]
    return lists.spelled_lists(cells) or (lists.delimited_lists(cells) if asked else None)


def _open(name: str, values: Sequence[Any] | None, asked: bool, options: ReadOptions) -> _Opening | None:
    if values is None:
        return None
    title, present = quoted(name), [value for value in values if value is not None]
    if all(isinstance(value, dict) for value in present):
        keys = list(dict.fromkeys(key for value in present for key in value))
        if not 0 < len(keys) <= _MOST_MEMBERS:
            return None
        require_cells(len(keys) * len(values), options)
        fields = [(f"{name}.{key}", [(value or {}).get(key) for value in values]) for key in keys]
        return _Opening(f"Took each field of {title} as a column.", fields, is_record=True)
    values = [value if value is None or is_list(value) else [value] for value in values]
    if not asked and (length := lists.common_length(values)):
        require_bytes(length * len(values) * 30, f"Reading the lists in {title}", options)
        entries = [(f"{name}[{place}]", column) for place, column in enumerate(lists.positions(values, length))]
        return _Opening(f"Took each of the {counted(length, 'entry', 'entries')} of {title} as a column.", entries)
    labels = lists.label_rows(values)
    if not labels:
        return _Opening(f"Took the lists in {title} as text: they hold neither labels nor equally many numbers.")
    measured = any(is_numeral(label) and not label.lstrip("-").isdigit() for label in labels)
    if not asked and (measured or len(labels) > min(_MOST_LABELS, max(_FEW_LABELS, len(values) / 2))):
        return _Opening(
            f"Took the lists in {title} as text: they hold {len(labels):,} different values, and are no embedding, "
            f"whose lists are equally many numbers; {name_flags('labels', [name])} balances on each as a label."
        )
    require_bytes(len(labels) * len(values) * 10, f"Reading the labels in {title}", options)
    marks = [(f"{name}: {label}", cells) for label, cells in zip(labels, lists.indicators(values, labels), strict=True)]
    return _Opening(f"Took each of the {counted(len(labels), 'label')} in {title} as a column of 0 and 1.", marks)


def _extended(grid: Grid, run: Sequence[int], opening: _Opening) -> Grid:
    places = range(grid.width, grid.width + len(opening.parts))
    names, parts = zip(*opening.parts, strict=True)
    raw = {place: part for place, part in zip(places, parts, strict=True) if not isinstance(part, NumberCells)}
    root = grid.entries.get(run[0], run[0])
    return replace(
        grid,
        names=(*grid.names, *names),
        columns=[*grid.columns, *(part if isinstance(part, NumberCells) else cells_of(part) for part in parts)],
        nested={**grid.nested, **{place: part for place, part in raw.items() if is_nested(part)}},
        members={**grid.members, **dict.fromkeys(run, ()), run[0]: places},
        entries=grid.entries if opening.is_record else {**grid.entries, **dict.fromkeys(places, root)},
    )
