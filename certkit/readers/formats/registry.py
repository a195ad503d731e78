"""The table of file formats. The content decides, so a pipe reads like a file."""

import os
import zlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from certkit.core.errors import InputError
from certkit.readers.coverage import not_covered
from certkit.readers.detect.encoding import WINDOWS, has_mark
from certkit.readers.formats import json_data
from certkit.readers.formats.archives import unwrap
from certkit.readers.formats.arrays import market, matlab, npy
from certkit.readers.formats.grids import (
    delimited,
    edge_lines,
    feather,
    old_workbook,
    parquet,
    parts,
    r_data,
    statistics,
    workbook,
)
from certkit.readers.formats.networks import adjlist, dimacs, dot, gexf, gml, graph6, graphml, lgl, metis, pajek
from certkit.readers.formats.source import Source, load
from certkit.readers.options import (
    FILE_OPTIONS,
    LAYOUT_OPTIONS,
    TEXT_FORMATS,
    TEXT_OPTIONS,
    ReadOptions,
    implied_kind,
    refuse_options,
)
from certkit.readers.origin import Origin
from certkit.readers.values.content import Content
from certkit.readers.wording import listed, printable, quoted

Parser = Callable[[Source, ReadOptions], Content]

_SHEET_OPTIONS = (*LAYOUT_OPTIONS, "variable", "fill_merged")
_MOST_BYTES_KEPT = 1 << 24


@dataclass(frozen=True)
class Format:
    key: str
    noun: str
    recognises: Callable[[Source], bool]
    parse: Parser
    takes: tuple[str, ...] = ()
    """Those of the options about a file's layout that apply."""

    @property
    def name(self) -> str | None:
        """What --format calls it, if delimited text could be mistaken for it. A certificate then records the name."""
        return self.key if self.key in TEXT_FORMATS and self.key != "text" else None

    @property
    def word(self) -> str:
        """What --format calls it, if anything."""
        return "edgelist" if self.key == "edge_lines" else self.key


def _unread(recognises: Callable[[Source], bool], description: str) -> Format:
    """A format that is known, and refused by its name."""

    def refuse(source: Source, options: ReadOptions) -> Content:
        raise InputError(f"The input is {description}.")

    return Format("", description, recognises, refuse, FILE_OPTIONS)


def _starts(*magics: bytes) -> Callable[[Source], bool]:
    return lambda source: source.data.startswith(magics)


def _holds(*members: str) -> Callable[[Source], bool]:
    return lambda source: not set(members).isdisjoint(source.members)


FORMATS = (
    _unread(_starts(b"\x89HDF"), "an HDF5 file; save the array as .npy"),
    _unread(_starts(b"%PDF"), "a PDF document, not data"),
    _unread(_starts(b"SQLite format 3\0"), "an SQLite database; export the table as CSV"),
    _unread(_starts(b"\x28\xb5\x2f\xfd"), "packed with Zstandard; unpack it first"),
    _unread(_starts(b"7z\xbc\xaf", b"Rar!\x1a"), "a 7z or RAR archive; unpack it first"),
    _unread(_starts(b"\x80\x02", b"\x80\x03", b"\x80\x04\x95", b"\x80\x05\x95"), "a pickle, which is unsafe to load"),
    _unread(_holds("xl/workbook.bin", "content.xml"), "an .xlsb or OpenDocument file; save it as .xlsx or CSV"),
    Format("npy", "an .npy file", npy.recognises, npy.parse),
    Format("xlsx", "a workbook", workbook.recognises, workbook.parse, _SHEET_OPTIONS),
    Format("xls", "a workbook", old_workbook.recognises, old_workbook.parse, _SHEET_OPTIONS),
    Format("npz", "an .npz file", npy.recognises_archive, npy.parse_archive, ("variable",)),
    _unread(lambda source: source.is_zip, "a zip archive, but neither a workbook nor a plain archive of data"),
    Format("parquet", "a Parquet file", parquet.recognises, parquet.parse),
    Format("arrow", "an Arrow file", feather.recognises, feather.parse),
    Format("statistics", "a Stata, SPSS or SAS file", statistics.recognises, statistics.parse, ("encoding",)),
    Format("r", "an R file", r_data.recognises, r_data.parse, ("encoding", "variable")),
    Format("mat", "a .mat file", matlab.recognises, matlab.parse, ("variable",)),
    Format("json", "JSON", json_data.recognises, json_data.parse, ("encoding", "variable")),
    Format("mtx", "a Matrix Market file", market.recognises, market.parse, ("encoding",)),
    Format("gexf", "GEXF", gexf.recognises, gexf.parse, ("encoding",)),
    Format("graphml", "GraphML", graphml.recognises, graphml.parse, ("encoding",)),
    Format("gml", "GML", gml.recognises, gml.parse, ("encoding",)),
    Format("dot", "DOT", dot.recognises, dot.parse, ("encoding",)),
    Format("pajek", "Pajek", pajek.recognises, pajek.parse, ("encoding",)),
    Format("dimacs", "DIMACS", dimacs.recognises, dimacs.parse, ("encoding",)),
    Format("metis", "METIS", metis.recognises, metis.parse, ("encoding",)),
    Format("graph6", "graph6", graph6.recognises, graph6.parse, ("encoding",)),
    Format("lgl", "LGL", lgl.recognises, lgl.parse, ("encoding",)),
    Format("adjlist", "an adjacency list", adjlist.recognises, adjlist.parse, ("encoding", "hash_rows")),
    _unread(delimited.recognises_octave, "Octave's own text format; save it again with Octave's -v7 option"),
    Format(
        "edge_lines",
        "an edge list with attributes",
        edge_lines.recognises,
        edge_lines.parse,
        ("encoding", "delimiter", "header", "hash_rows"),
    ),
    Format("text", "a text file", lambda source: True, delimited.parse, TEXT_OPTIONS),
)
"""The first that recognises an input reads it. Binary formats come before those that decode text."""


def content_of_file(path: Path, options: ReadOptions) -> Content:
    if str(path) != "-" and os.path.isdir(path):
        refuse_options(options, [*FILE_OPTIONS, "format", "member"], "a folder of Parquet files")
        return parts.content_of_folder(path, options)
    source, others = unwrap(load(path, options))
    form, options = _format(source)
    refuse_options(options, [name for name in FILE_OPTIONS if name not in form.takes], form.noun)
    try:
        content = form.parse(source, replace(options, format=form.name or options.format))
    except InputError as error:
        if form.name and not options.format:
            raise InputError(f"{error} If the input is not {form.noun}, add --format text.") from error
        raise
    content = replace(content, origin=_origin(path, source, form))
    if options.member is not None:
        note = f"Read {quoted(options.member)} from the archive{f', and not {listed(others)}' * bool(others)}."
        uncovered = not_covered("the archive's file", others)
        content = replace(content, notes=(note, *content.notes), uncovered=(*uncovered, *content.uncovered))
    if has_mark(source.data):
        return replace(content, options=replace(content.options, encoding=None))
    if "decoded" not in vars(source) or not source.decoded[1]:
        return content
    guess = f"The text is not UTF-8, so its code page was guessed to be {WINDOWS}; --encoding names another."
    return replace(content, options=replace(content.options, encoding=WINDOWS), warnings=(guess, *content.warnings))


def _origin(path: Path, source: Source, form: Format) -> Origin:
    data, options, piped = source.data, source.options, str(path) == "-"
    if piped or len(data) <= _MOST_BYTES_KEPT or not path.is_file():
        return Origin(form.key, None if piped else path.absolute(), lambda: data)
    return Origin(form.key, path.absolute(), partial(_read_again, path.absolute(), options, zlib.crc32(data)))


def _read_again(path: Path, options: ReadOptions, checksum: int) -> bytes:
    data = unwrap(load(path, options))[0].data
    if zlib.crc32(data) != checksum:
        raise InputError(f"{printable(path)} has changed since it was read.")
    return data


def _format(source: Source) -> tuple[Format, ReadOptions]:
    options = source.options
    if options.format:
        return next(form for form in FORMATS if form.word == options.format), options
    delimited_only = {*TEXT_OPTIONS, "columns", "ignore"} - {"encoding", "hash_rows"}
    # A format with a name does not go with options for rows and columns.
    plain = options.given().keys() & delimited_only or implied_kind(options) not in (None, "graph")
    found = (form for form in FORMATS if not (form.name and plain) and form.recognises(source))
    form = next(found)
    if form.name and options.recorded:  # It would have been recorded.
        form = next(form for form in found if not form.name)
        options = replace(options, format=form.word if form.word in TEXT_FORMATS else None)
    return form, options
