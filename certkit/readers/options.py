"""The choices that decide how an input is read, and their record in a certificate."""

import codecs
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

from certkit.core.errors import InputError
from certkit.readers.option_types import COUNTS, NAME_LISTS, NAMES, SWITCHES, require_short, well_typed
from certkit.readers.wording import shell_word

KINDS = ("vectors", "graph", "table")
TREATMENTS = ("mean", "indicator", "drop")
TEXT_FORMATS = ("adjlist", "dimacs", "dot", "graph6", "lgl", "metis", "pajek", "edgelist", "text")
UNWEIGHTED = "none"

Record = dict[str, str | bool | list[str]]

_CHOICES = {
    "kind": KINDS,
    "missing": TREATMENTS,
    "decimal": (".", ","),
    "format": TEXT_FORMATS,
    "dates": ("ymd", "dmy", "mdy", "text"),
}
_UNRECORDED = ("max_memory", "recorded")
_DELIMITER_WORDS = {"\t": "tab", "\\t": "tab", " ": "space", "comma": ",", "semicolon": ";"}

LAYOUT_OPTIONS = ("header", "skip_rows", "skip_lines", "decimal", "shape", "header_rows", "skip_last")
TEXT_OPTIONS = (*LAYOUT_OPTIONS, "delimiter", "encoding", "quotes", "hash_rows", "unguard")
FILE_OPTIONS = (*TEXT_OPTIONS, "variable", "fill_merged")
_OWNERS = {
    "transpose": "vectors",
    "shape": "vectors",
    "weight": "graph",
    "categorical": "table",
    "missing": "table",
    "no_intercept": "table",
    "together": "table",
    "fixed": "table",
    "strata": "table",
    "missing_codes": "table",
    "dates": "table",
    "units": "table",
    "symmetric": "graph",
    "outcome": "table",
    "labels": "table",
    "text_vertices": "graph",
}
NOUNS = {"vectors": "vectors", "graph": "a graph", "table": "a table"}


@dataclass(frozen=True)
class ReadOptions:
    """How to read an input. A field left at its default is inferred, where the input leaves no doubt."""

    kind: str | None = None
    """What the input holds: vectors, graph or table. The flag is `--as`."""
    variable: str | None = None
    """The array to read from an .npz, .mat or JSON file, or the sheet of a workbook."""
    transpose: bool = False
    """Take the columns as the vectors."""
    shape: str | None = None
    """DxN, for a Game of Sloanes file of N vectors in dimension D."""
    columns: tuple[str, ...] = ()
    """The only columns to use, by name or number. For an edge list, the two ends."""
    ignore: tuple[str, ...] = ()
    """Columns to leave out."""
    categorical: tuple[str, ...] = ()
    """Columns to treat as categories, whatever they hold."""
    missing: str | None = None
    """What to do about a table's missing cells: mean, indicator or drop."""
    no_intercept: bool = False
    """Add no column of ones to a table."""
    weight: str | None = None
    """The column or attribute that holds a graph's edge weights, or "none"."""
    header: bool | None = None
    """Whether the first row names the columns. The flags are `--header` and `--no-header`."""
    skip_rows: int | None = None
    """How many title rows stand above the header or the data, not counting blank lines and comments."""
    delimiter: str | None = None
    """One character, or "tab", or "space" for any run of blanks."""
    decimal: str | None = None
    """The decimal mark: "." or ","."""
    encoding: str | None = None
    """The encoding of a text file that has no byte-order mark."""
    max_memory: float | None = None
    """The gigabytes that a run may be estimated to need. Never recorded."""
    together: str | Sequence[str] | None = None
    """The column, or columns, in any of which equal cells mark rows that stay in one part. None is balanced on."""
    fixed: str | None = None
    """The column that gives some rows their part. It is not balanced on."""
    strata: tuple[str, ...] = ()
    """The columns whose combinations are strata. They are balanced on as categories."""
    format: str | None = None
    """A text format that its content may not give away: one of `TEXT_FORMATS`."""
    member: str | None = None
    """The file to read from a tar or zip archive."""
    header_rows: int | None = None
    """How many rows the header has. The first names the columns."""
    skip_last: int | None = None
    """How many rows at the end are not data."""
    missing_codes: tuple[str, ...] = ()
    """What stands for a missing value in a table, such as -999."""
    dates: str | None = None
    """Read a table's dates as days, with 01/02/2024 in the order dmy or mdy (ymd knows neither), or as text."""
    units: bool | None = None
    """Whether a table's column of numbers with one unit is numbers. The flags are `--units` and `--no-units`."""
    symmetric: bool = False
    """Take a graph's matrix as the mean of itself and its transpose."""
    recorded: bool = field(default=False, compare=False, repr=False)
    """Whether the options are a certificate's. What a reader would have recorded is then not inferred."""
    outcome: tuple[str, ...] = ()
    """Columns that are left out of the vectors, and handed over beside them."""
    lists: bool | None = None
    """Whether a cell that holds a list or a record is read entry by entry."""
    labels: tuple[str, ...] = ()
    """Columns whose cells list labels, as a;b does."""
    skip_lines: int | None = None
    """How many lines of a text, or rows of a sheet, to pass over, whatever they hold."""
    quotes: bool | None = None
    """Whether double quotes enclose cells in delimited text. If not, they are characters like any other."""
    hash_rows: bool | None = None
    """Whether a line that begins like a comment, but has the shape of a row, is data."""
    unguard: bool | None = None
    """Whether to take off the apostrophe that keeps a text such as +ve from being a spreadsheet's formula."""
    fill_merged: bool | None = None
    """Whether the value of a sheet's merged cell holds for all the cells that it covers."""
    text_vertices: bool = False
    """Take the ends of an edge as they are spelled, so that 1.1 and 1.10 are two vertices."""

    def __post_init__(self) -> None:
        for name in NAME_LISTS:
            names = getattr(self, name) or ()
            object.__setattr__(self, name, (names,) if isinstance(names, str) else tuple(map(str, names)))
        if isinstance(self.together, Iterable) and not isinstance(self.together, str):
            several = tuple(map(str, self.together))
            object.__setattr__(self, "together", several if len(several) > 1 else next(iter(several), None))
        if self.delimiter in _DELIMITER_WORDS:
            object.__setattr__(self, "delimiter", _DELIMITER_WORDS[self.delimiter])
        for name, choices in _CHOICES.items():
            if getattr(self, name) not in (None, *choices):
                allowed = " or ".join(map(repr, choices))
                raise InputError(f"{flag(name)} takes {allowed}, not {getattr(self, name)!r}.")
        if self.delimiter is not None and not re.fullmatch(r'tab|space|[^"\r\n\w]', self.delimiter):
            raise InputError(f"--delimiter takes one punctuation mark, 'tab' or 'space', not {self.delimiter!r}.")
        if self.shape is not None and not re.fullmatch(r"[1-9][0-9]{0,8}x[1-9][0-9]{0,8}", self.shape):
            raise InputError(f"--shape takes the dimension and the number of vectors, as in 8x64, not {self.shape!r}.")
        for name, least in COUNTS.items():
            if (count := getattr(self, name)) is not None and count < least:
                raise InputError(f"{flag(name)} cannot be {'0 or ' * least}negative, but it is {count}.")
        for name in (*NAME_LISTS, *NAMES):
            require_short(flag(name), getattr(self, name) or ())
        if self.max_memory is not None and not 0 < self.max_memory < 1e9:
            raise InputError(f"--max-memory takes a positive number of gigabytes, not {self.max_memory}.")

    @property
    def together_names(self) -> tuple[str, ...]:
        if self.together is None:
            return ()
        return self.together if isinstance(self.together, tuple) else (str(self.together),)

    def given(self) -> dict[str, Any]:
        """The fields that bear on the problem and are not at their defaults."""
        changed = (field.name for field in fields(self) if getattr(self, field.name) != field.default)
        given = {name: getattr(self, name) for name in changed if name not in _UNRECORDED}
        return given | ({"encoding": _canonical_encoding(self.encoding)} if self.encoding else {})

    def to_record(self) -> Record:
        """The form that a certificate holds."""
        return {
            name: list(value) if isinstance(value, tuple) else value if name in SWITCHES else str(value)
            for name, value in self.given().items()
        }

    @classmethod
    def from_record(cls, record: object) -> "ReadOptions":
        """Undo `to_record`. The record is untrusted: anything that `to_record` cannot have written is refused."""
        if not isinstance(record, dict):
            raise InputError("The certificate's record of how its input was read is not an object.")
        known = {field.name for field in fields(cls)} - set(_UNRECORDED)
        for name, value in record.items():
            if name not in known:
                raise InputError(f"The certificate records the unknown reading option {name!r:.60}.")
            if not well_typed(name, value):
                raise InputError(f"The certificate records the unusable value {value!r:.60} for {flag(name)}.")
        values: dict[str, Any] = {name: int(value) if name in COUNTS else value for name, value in record.items()}
        options = cls(**values, recorded=True)
        written = options.to_record()
        for name, value in record.items():
            if name != "encoding" and written.get(name) != value:
                raise InputError(f"The certificate records {value!r:.60} for {flag(name)}, as certkit never does.")
        return options

    def describe(self) -> str:
        """The flags that select these options, on one line, with control characters escaped."""
        return " ".join(_spell(name, value) for name, value in self.given().items())


def implied_kind(options: ReadOptions) -> str | None:
    """The kind that was given, or else the only one that another given option applies to."""
    return options.kind or next((_OWNERS[name] for name in options.given() if name in _OWNERS), None)


def inferred(options: ReadOptions, name: str, found: Any = True, otherwise: Any = False) -> ReadOptions:
    """The options with a choice that the input suggests, unless it was given.

    A record that lacks the choice was made without it. It becomes `otherwise`, so that the flags say so.
    """
    if getattr(options, name) is not None:
        return options
    return replace(options, **{name: otherwise if options.recorded else found})


def settled(options: ReadOptions, kind: str) -> ReadOptions:
    """The options for reading an input as this kind. None that was given may go unused."""
    if options.kind not in (None, kind):
        raise InputError(f"The input is {NOUNS[kind]}, and cannot be read with --as {options.kind}.")
    for name in options.given():
        if _OWNERS.get(name, kind) != kind:
            raise InputError(f"{flag(name)} is for {NOUNS[_OWNERS[name]]}, but the input is read as {NOUNS[kind]}.")
    return replace(options, kind=kind)


def refuse_options(options: ReadOptions, names: Sequence[str], form: str) -> None:
    for name in options.given():
        if name in names:
            raise InputError(f"{flag(name)} does not apply to {form}.")


def flag(name: str) -> str:
    """The command-line flag of a field."""
    return "--as" if name == "kind" else "--" + name.replace("_", "-")


def name_flags(name: str, values: Iterable[str]) -> str:
    """The flag of a list of columns, ready to paste into a shell."""
    names = list(values)
    arguments = names if any("," in value for value in names) else [",".join(names)]
    return " ".join(f"{flag(name)} {shell_word(argument)}" for argument in arguments)


def _canonical_encoding(name: str) -> str:
    try:
        return codecs.lookup(name).name
    except (LookupError, ValueError):
        return name


def _spell(name: str, value: Any) -> str:
    if isinstance(value, tuple):
        return name_flags(name, value)
    if name in SWITCHES:
        return flag(name if value else f"no_{name}")
    return f"{flag(name)} {shell_word(str(value))}"
