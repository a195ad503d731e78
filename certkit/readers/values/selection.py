"""The columns that the options name."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any, cast

from certkit.core.errors import InputError
from certkit.readers.options import ReadOptions, flag
from certkit.readers.values.grid import Grid, folded, tidy
from certkit.readers.wording import listed, quoted


def find_column(names: Sequence[str], wanted: str, option: str) -> int:
    """The column with this name or, failing that, this number."""
    for spelling in (tidy, folded):
        found = [index for index, name in enumerate(names) if name and spelling(name) == spelling(wanted.strip())]
        if len(found) == 1:
            return found[0]
        if found:
            numbers = listed(index + 1 for index in found)
            raise InputError(f"{flag(option)} names {quoted(wanted)}, as columns {numbers} are called; give a number.")
    if re.fullmatch("[0-9]{1,9}", wanted) and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    known = listed(map(quoted, filter(None, names)), 20) or f"numbered 1 to {len(names)}"
    raise InputError(f"{flag(option)} names {quoted(wanted)}, but the columns are {known}.")


def find_columns(names: Sequence[str], wanted: str, option: str) -> list[int]:
    """Like `find_column`; but `emb` also stands for `emb[0]`, `emb[1]` and so on, and `meta` for `meta.year`."""
    try:
        return [find_column(names, wanted, option)]
    except InputError:
        parts = [index for index, name in enumerate(names) if name.startswith((f"{wanted}[", f"{wanted}."))]
        if not parts or wanted in names:
            raise
        return parts


def wanted_names(names: Sequence[str], options: ReadOptions, option: str) -> list[str]:
    """An option's entries. One that is no column's name may list several, with commas."""
    if option != "together":
        return [
            part for entry in getattr(options, option) for part in ([entry] if entry in names else entry.split(","))
        ]
    known = set(map(folded, names))
    entries = options.together_names
    return [part for entry in entries for part in ([entry] if folded(entry) in known else entry.split(","))]


def named_columns(names: Sequence[str], options: ReadOptions, option: str) -> list[int]:
    """The columns that an option lists."""
    wanted = wanted_names(names, options, option)
    return list(dict.fromkeys(column for entry in wanted for column in find_columns(names, entry, option)))


def chosen_columns(names: Sequence[str], options: ReadOptions) -> list[int]:
    """The columns that --columns and --ignore leave."""
    ignored = set(named_columns(names, options, "ignore"))
    chosen = [i for i in named_columns(names, options, "columns") or range(len(names)) if i not in ignored]
    if not chosen:
        raise InputError("--ignore leaves no column.")
    return chosen


def role_columns(names: Sequence[str], options: ReadOptions) -> dict[str, list[int]]:
    """The columns that --together, --fixed and --strata name, for each that is given."""
    roles = {
        "together": named_columns(names, options, "together"),
        "fixed": [] if options.fixed is None else [find_column(names, options.fixed, "fixed")],
        "strata": named_columns(names, options, "strata"),
    }
    return {role: columns for role, columns in roles.items() if columns}


def used_columns(grid: Grid, options: ReadOptions, option: str = "columns") -> list[int]:
    """Like `chosen_columns`, or else those that `option` lists, with its members in place of one that was opened."""
    ignored = set(named_columns(grid.names, options, "ignore"))

    def leaves(columns: Iterable[int]) -> Iterator[int]:
        for column in columns:
            if column not in ignored:
                yield from leaves(grid.members[column]) if column in grid.members else [column]

    used = list(dict.fromkeys(leaves(named_columns(grid.names, options, option) or _unnamed(grid, option))))
    if not used and option == "columns":
        raise InputError("--ignore leaves no column.")
    return used


def _unnamed(grid: Grid, option: str) -> range:
    """The columns that an option stands for when it is not given."""
    return range(grid.own_width if option == "columns" else 0)


def unambiguous(names: Sequence[str], options: ReadOptions) -> ReadOptions:
    """A flag joins names with commas. Where that would spell another column's name, the first is named again."""
    for option, entries in options.given().items():
        while isinstance(entries, tuple) and len(entries) > 1 and folded(",".join(entries)) in map(folded, names):
            entries = (*entries, entries[0])
            options = replace(options, **{option: cast(Any, entries)})
    return options
