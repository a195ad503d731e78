"""The columns that the options name."""

import re
from collections.abc import Sequence

from certkit.core.errors import InputError
from certkit.readers.options import ReadOptions, flag
from certkit.readers.values.grid import folded, tidy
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


def named_columns(names: Sequence[str], options: ReadOptions, option: str) -> list[int]:
    """The columns that an option lists. An entry that is no column's name may list several, with commas."""
    wanted = [part for entry in getattr(options, option) for part in ([entry] if entry in names else entry.split(","))]
    return list(dict.fromkeys(find_column(names, entry, option) for entry in wanted))


def chosen_columns(names: Sequence[str], options: ReadOptions) -> list[int]:
    """The columns that --columns and --ignore leave."""
    ignored = set(named_columns(names, options, "ignore"))
    chosen = [i for i in named_columns(names, options, "columns") or range(len(names)) if i not in ignored]
    if not chosen:
        raise InputError("--ignore leaves no column.")
    return chosen


def role_columns(names: Sequence[str], options: ReadOptions) -> dict[str, list[int]]:
    """The columns that --together, --fixed and --strata name, for each that is given."""
    single = {"together": options.together, "fixed": options.fixed}
    roles = {role: [find_column(names, name, role)] for role, name in single.items() if name is not None}
    return roles | ({"strata": named_columns(names, options, "strata")} if options.strata else {})
