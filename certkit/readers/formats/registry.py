"""The table of file formats. The content decides, so a pipe reads like a file."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from certkit.core.errors import InputError
from certkit.readers.formats import json_data
from certkit.readers.formats.arrays import market, matlab, npy
from certkit.readers.formats.grids import delimited, edge_lines, workbook
from certkit.readers.formats.networks import gml, graphml
from certkit.readers.formats.source import Source, load
from certkit.readers.options import TEXT_OPTIONS, ReadOptions, refuse_options
from certkit.readers.values.content import Content

Parser = Callable[[Source, ReadOptions], Content]

_FILE_OPTIONS = (*TEXT_OPTIONS, "variable")
_SHEET_OPTIONS = ("header", "skip_rows", "decimal", "shape", "variable", "header_rows", "skip_last")


@dataclass(frozen=True)
class Format:
    noun: str
    recognises: Callable[[Source], bool]
    parse: Parser
    takes: tuple[str, ...] = ()
    """Those of the options about a file's layout that apply."""


def _unread(recognises: Callable[[Source], bool], description: str) -> Format:
    """A format that is known, and refused by its name."""

    def refuse(source: Source, options: ReadOptions) -> Content:
        raise InputError(f"The input is {description}.")

    return Format(description, recognises, refuse, _FILE_OPTIONS)


def _starts(magic: bytes) -> Callable[[Source], bool]:
    return lambda source: source.data.startswith(magic)


FORMATS = (
    _unread(_starts(b"\xd0\xcf\x11\xe0"), "an old .xls workbook, or an encrypted one; save it as .xlsx or CSV"),
    _unread(_starts(b"PAR1"), "a Parquet file; save it as CSV, or pass its data frame to the Python API"),
    _unread(_starts(b"\x89HDF"), "an HDF5 file; save the array as .npy"),
    _unread(_starts(b"<stata_dta>"), "a Stata file; save it as CSV, or pass its data frame to the Python API"),
    _unread(_starts(b"$FL2"), "an SPSS file; save it as CSV, or pass its data frame to the Python API"),
    _unread(_starts(b"%PDF"), "a PDF document, not data"),
    Format("an .npy file", npy.recognises, npy.parse),
    Format("a workbook", workbook.recognises, workbook.parse, _SHEET_OPTIONS),
    Format("an .npz file", npy.recognises_archive, npy.parse_archive, ("variable",)),
    _unread(
        lambda source: source.is_zip, "a zip archive, but neither an .npz file with an array nor an .xlsx workbook"
    ),
    Format("a .mat file", matlab.recognises, matlab.parse, ("variable",)),
    Format("JSON", json_data.recognises, json_data.parse, ("encoding", "variable")),
    Format("a Matrix Market file", market.recognises, market.parse, ("encoding",)),
    Format("GraphML", graphml.recognises, graphml.parse, ("encoding",)),
    Format("GML", gml.recognises, gml.parse, ("encoding",)),
    _unread(delimited.recognises_octave, "Octave's own text format; save it again with Octave's -v7 option"),
    Format("an edge list with attributes", edge_lines.recognises, edge_lines.parse, ("encoding",)),
    Format("a text file", lambda source: True, delimited.parse, TEXT_OPTIONS),
)
"""The first that recognises an input reads it. Binary formats come before those that decode text."""


def content_of_file(path: Path, options: ReadOptions) -> Content:
    source = load(path, options)
    form = next(form for form in FORMATS if form.recognises(source))
    refuse_options(options, [name for name in _FILE_OPTIONS if name not in form.takes], form.noun)
    return form.parse(source, options)
