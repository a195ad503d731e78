"""Tell a file's format, and hand it to the reader for that format. The content decides, so a pipe reads like a file."""

import re
from dataclasses import replace
from pathlib import Path

from certkit.core.errors import InputError
from certkit.readers.arrays import read_mat, read_npy, read_npz
from certkit.readers.dataset import Dataset
from certkit.readers.delimited import split_text
from certkit.readers.edge_lists import grid_of_attributed_lines
from certkit.readers.grids import read_grid, read_sheet
from certkit.readers.json_data import read_json
from certkit.readers.kinds import TEXT_OPTIONS, implied_kind, refuse_options
from certkit.readers.limits import require_cells
from certkit.readers.market import BANNER, read_market
from certkit.readers.markup import GML_START, parse_gml, parse_graphml
from certkit.readers.names import names_a_graph_file
from certkit.readers.networks import graph_of_network
from certkit.readers.options import ReadOptions
from certkit.readers.sloanes import with_named_shape
from certkit.readers.source import decode, load, open_archive, plain_name
from certkit.readers.wording import printable

_LAYOUT_OPTIONS = [name for name in TEXT_OPTIONS if name != "encoding"]
_JSON_START = re.compile(r'\s*+(\{\s*+["}]|\[\s*+([\[\]{"]|[^\s,\]]++\s*+,))')
_XML_START = re.compile(r"\s*+<(\?xml|!|graphml)")
_MATLAB_START = re.compile(rb"MATLAB.{120}(IM|MI)|..\0\0.{8}[\0\1]\0\0\0.\0\0\0\w|\0\0.{10}\0\0\0[\0\1]\0\0\0.\w", re.S)
"""The header of versions 5 and later, or of version 4 in either byte order."""
_FOREIGN = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or an encrypted one; save it as .xlsx or CSV",
    b"PAR1": "a Parquet file; save it as CSV, or pass its data frame to the Python API",
    b"\x89HDF": "an HDF5 file; save the array as .npy",
    b"<stata_dta>": "a Stata file; save it as CSV, or pass its data frame to the Python API",
    b"$FL2": "an SPSS file; save it as CSV, or pass its data frame to the Python API",
    b"%PDF": "a PDF document, not data",
}


def read_file(path: Path, options: ReadOptions) -> Dataset:
    data, name = load(path, options), plain_name(path)
    for magic, description in _FOREIGN.items():
        if data.startswith(magic):
            raise InputError(f"The input is {description}.")
    if data.startswith(b"\x93NUMPY") or name.endswith(".npy"):
        refuse_options(options, TEXT_OPTIONS, "an .npy file")
        return read_npy(data, options)
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _read_archive(data, options)
    if _MATLAB_START.match(data):
        refuse_options(options, TEXT_OPTIONS, "a .mat file")
        return read_mat(data, options)
    text = decode(data, options)
    if not text or text.isspace():
        raise InputError(f"{'Standard input' if name == '-' else f'The file {printable(path)}'} is empty.")
    return _read_text(text, name, options)


def _read_archive(data: bytes, options: ReadOptions) -> Dataset:
    archive = open_archive(data, options)
    if any(member.startswith("xl/") for member in archive.namelist()):
        from certkit.readers.workbook import read_workbook

        refuse_options(options, ("delimiter", "encoding"), "a workbook")
        return read_workbook(data, options)
    if not any(member.endswith(".npy") for member in archive.namelist()):
        raise InputError("The input is a zip archive, but neither an .npz file with an array nor an .xlsx workbook.")
    refuse_options(options, TEXT_OPTIONS, "an .npz file")
    return read_npz(archive, data, options)


def _read_text(text: str, name: str, options: ReadOptions) -> Dataset:
    if name.endswith(".json") or _JSON_START.match(text):
        refuse_options(options, _LAYOUT_OPTIONS, "JSON")
        return read_json(text, options)
    refuse_options(options, ["variable"], "a text file, which holds one array")
    if BANNER.match(text) or name.endswith(".mtx"):
        refuse_options(options, _LAYOUT_OPTIONS, "a Matrix Market file")
        return read_market(text, options)
    xml = name.endswith(".graphml") or _XML_START.match(text)
    if xml or name.endswith(".gml") or GML_START.match(text):
        refuse_options(options, _LAYOUT_OPTIONS, "GraphML or GML")
        require_cells(len(text) // 4, options)
        return graph_of_network(parse_graphml(text) if xml else parse_gml(text), options)
    if len(re.findall(r"^# name: ", text, re.MULTILINE)) > 1 or re.search(r"^# type: .*(sparse|diagonal)", text, re.M):
        raise InputError("The input is Octave's own text format; save it again with Octave's -v7 option.")
    require_cells(2 * text.count("\n"), options)
    if attributed := grid_of_attributed_lines(text):
        refuse_options(options, _LAYOUT_OPTIONS, "an edge list with attributes")
        return read_grid(attributed, options, "graph")
    if names_a_graph_file(name) and implied_kind(options) is None:
        options = replace(options, kind="graph")
    options = with_named_shape(options, name, text)
    splitting = replace(options, delimiter=options.delimiter or "space") if options.shape else options
    return read_sheet(split_text(text, splitting), options)
