"""The options that several commands share."""

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Argument, Option

from certkit.readers import ReadOptions
from certkit.readers.options import TEXT_FORMATS, flag

Input = Annotated[Path, Argument(metavar="INPUT", help="A file of vectors, a graph or a table; - for standard input.")]
CertificatePath = Annotated[Path, Argument(metavar="CERT", help="A certificate, .json or .json.gz.")]
Json = Annotated[bool, Option("--json", help="Print JSON on standard output.")]
Quiet = Annotated[bool, Option("--quiet", "-q", help="Print only warnings, failures and what --json asks for.")]
Jobs = Annotated[
    int | None, Option(metavar="N", min=1, help="Processes that search blocks and check steps. [default: by size]")
]
Seed = Annotated[int, Option(metavar="N", help="The same input and seed give the same certificate.")]
Precision = Annotated[int | None, Option(metavar="BITS", help="Bits for Arb or mpmath to start with. [default: 128]")]
Backend = Annotated[
    Literal["auto", "float", "arb", "mpmath"],
    Option(help="The arithmetic. float leaves to arb what it cannot decide; auto takes arb alone if that is quick."),
]
AllowPartial = Annotated[bool, Option("--allow-partial", help="Accept a partial walk, which claims no signing.")]
Limit = Annotated[list[str] | None, Option(metavar="NAME=VALUE", help="Change one of the checker's limits.")]
CheckedInput = Annotated[
    Path | None, Option("--input", metavar="FILE", help="Also prove that the certificate is about this file.")
]

_READING: dict[str, tuple[Any, str | None, str]] = {
    "kind": (str | None, "vectors|graph|table", "What the input holds, if it leaves doubt."),
    "variable": (str | None, "NAME", "The array of an .npz, .mat, R or JSON file, or the sheet of a workbook."),
    "transpose": (bool, None, "Read the columns as the vectors."),
    "shape": (str | None, "DxN", "The size of a Game of Sloanes file whose name does not give it."),
    "columns": (list[str] | None, "A,B", "Use only these columns; for an edge list, its two ends."),
    "ignore": (list[str] | None, "A,B", "Leave these columns out."),
    "categorical": (list[str] | None, "A,B", "Treat these columns as categories."),
    "missing": (str | None, "mean|indicator|drop", "What to do about a table's missing cells."),
    "no_intercept": (bool, None, "Add no column of ones to a table."),
    "weight": (str | None, "NAME|none", "The column or attribute with a graph's edge weights."),
    "header": (bool | None, None, "Whether the first row names the columns."),
    "skip_rows": (int | None, "N", "Title rows above the header or the data."),
    "delimiter": (str | None, "MARK", "One character, or tab, or space."),
    "decimal": (str | None, ".|,", "The decimal mark."),
    "encoding": (str | None, "NAME", "The encoding of a text file with no byte-order mark."),
    "format": (str | None, "NAME", f"A text format, if it is in doubt: {', '.join(TEXT_FORMATS)}."),
    "member": (str | None, "NAME", "The file to read from a tar or zip archive."),
    "header_rows": (int | None, "N", "Rows in the header, of which the first names the columns."),
    "skip_last": (int | None, "N", "Rows at the end that are not data."),
    "missing_codes": (list[str] | None, "A,B", "What stands for a missing value in a table, such as -999."),
    "dates": (str | None, "ymd|dmy|mdy|text", "The order within a table's dates; text makes them categories."),
    "units": (bool | None, None, "Whether a table's numbers with one unit, such as 72 kg, are numbers."),
    "symmetric": (bool, None, "Take a graph's matrix as the mean of itself and its transpose."),
    "skip_lines": (int | None, "N", "Lines to pass over, as an editor or a spreadsheet numbers them."),
    "quotes": (bool | None, None, "Whether double quotes enclose cells, or are ordinary characters."),
    "hash_rows": (bool | None, None, "Whether lines that begin with # or % are data, if they look like rows."),
    "unguard": (bool | None, None, "Whether to take off the apostrophe in front of text such as '+ve."),
    "fill_merged": (bool | None, None, "Whether a merged cell's value holds for all the cells that it covers."),
    "lists": (bool | None, None, "Whether cells with embeddings, lists of labels or records are taken apart."),
    "labels": (list[str] | None, "A,B", "Columns whose cells list labels, such as a;b."),
    "text_vertices": (bool, None, "Take vertices as they are spelled: 1.1 and 1.10 differ."),
    "max_memory": (float | None, "GB", "Refuse an input that is estimated to need more."),
}


def with_reading(command: Callable[..., int | None]) -> Callable[..., int | None]:
    """Give a command one flag for each reading option, and pass it the `ReadOptions` as `reading`."""
    signature = inspect.signature(command)
    parameters = [parameter for parameter in signature.parameters.values() if parameter.name != "reading"]
    for field, (kind, metavar, text) in _READING.items():
        name = f"{flag(field)}/{flag(f'no_{field}')}" if kind == bool | None else flag(field)
        annotation = Annotated[kind, Option(name, metavar=metavar, help=text)]  # type: ignore[valid-type]
        default = False if kind is bool else None
        parameters.append(
            inspect.Parameter(field, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation)
        )

    @functools.wraps(command)
    def wrapper(**arguments: Any) -> int | None:
        return command(reading=ReadOptions(**{name: arguments.pop(name) for name in _READING}), **arguments)

    wrapper.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return wrapper
