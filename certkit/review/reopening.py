"""Opening a certificate that further work builds on, as a draw does on its design."""

import gzip
import json
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from certkit.core.errors import CertkitError, InputError
from certkit.readers import Dataset, ReadOptions
from certkit.review.checking import Reader, Review, Source, input_reader, open_certificate, review
from certkit.review.summary import headline
from proofs_check.certificate import Certificate
from proofs_check.checker import Settings
from proofs_check.limits import Limits
from proofs_check.rules.design import digest_of
from proofs_check.verdict import Verdict


def reviewed(source: Source, table: object, may_have_grown: bool = False) -> Review:
    """With `may_have_grown`, the table may have gained columns, such as the outcomes. The rest must still match."""
    reader = input_reader(table)
    try:
        if (found := review(source, Settings(), reader, 1)).verdict.rule != "input" or not may_have_grown:
            return found
    except InputError:  # As where a new column has missing cells.
        if not may_have_grown:
            raise
    if isinstance(certificate := open_certificate(source, Limits()), Certificate):
        reader = _without_new_columns(reader, certificate.coordinates)
    return review(source, Settings(), reader, 1)


def _without_new_columns(reader: Reader, coordinates: Sequence[str]) -> Reader:
    def read(options: ReadOptions) -> Dataset:
        names = [column.name for column in reader(replace(options, missing=options.missing or "mean")).variables]
        new = [name for name in names if not any(_is_made_of(name, each) for each in coordinates)]
        if options.columns or not 0 < len(new) < len(names):
            return reader(options)
        return reader(replace(options, ignore=(*options.ignore, *new)))

    return read


def _is_made_of(column: str, coordinate: str) -> bool:
    return bool(re.match(re.escape(column) + r"($|=| is missing$)", coordinate))


def verified(source: Source, table: object, may_have_grown: bool = False) -> tuple[Review, Certificate, Dataset]:
    """Raises `InputError` if the certificate is rejected, or is not about `table`."""
    found = reviewed(source, table, may_have_grown)
    if not found.verdict or found.certificate is None or found.dataset is None:
        raise _refusal(found.verdict)
    return found, found.certificate, found.dataset


def reopened(document: Mapping[str, Any], verdict: Verdict, dataset: Dataset) -> Certificate:
    """A result's own certificate. It is verified again, unless `verdict` has verified this very design and pick."""
    if isinstance(certificate := open_certificate(document, Limits()), Verdict):
        raise _refusal(certificate)
    if (design := certificate.design) is None:
        return certificate
    held = digest_of(certificate, design), design.lot, design.pick
    is_known = verdict and held == (verdict.design_digest, verdict.lot, verdict.pick)
    if not is_known and not (again := review(document, Settings(), lambda options: dataset, 1).verdict):
        raise _refusal(again)
    return certificate


def is_detached(source: Source) -> bool:
    """Whether a certificate leaves its rows out, as what is made from it should too."""
    certificate = open_certificate(source, Limits())
    return isinstance(certificate, Certificate) and not certificate.problem.weights


def lot_at(path: Path, design: Certificate) -> str | None:
    """The lot, if the file holds a draw from this design."""
    held = open_certificate(path, Limits()) if os.path.isfile(path) else None
    if isinstance(held, Certificate) and held.design and design.design and held.design.digest == design.design.digest:
        return held.design.lot
    return None


def document_of(source: Source) -> dict[str, Any]:
    """A certificate that is known to be readable."""
    if isinstance(source, Mapping):
        return dict(source)
    data = Path(source).read_bytes()
    return dict(json.loads(gzip.decompress(data) if data[:2] == b"\x1f\x8b" else data))


def _refusal(verdict: Verdict) -> CertkitError:
    kind = InputError if verdict.verdict == "rejected" else CertkitError
    return kind(f"The certificate is {headline(verdict)}")
