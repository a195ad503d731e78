"""Opening a certificate that further work builds on, as a draw does on its design."""

import gzip
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from certkit.core.errors import CertkitError, InputError
from certkit.readers import Dataset
from certkit.review.checking import Review, Source, input_reader, open_certificate, review
from certkit.review.summary import headline
from proofs_check.certificate import Certificate
from proofs_check.checker import Settings
from proofs_check.limits import Limits
from proofs_check.rules.design import digest_of
from proofs_check.verdict import Verdict


def verified(source: Source, table: object) -> tuple[Review, Certificate, Dataset]:
    """Raises `InputError` if the certificate is rejected, or is not about `table`."""
    found = review(source, Settings(), input_reader(table), 1)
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


def document_of(source: Source) -> dict[str, Any]:
    """A certificate that is known to be readable."""
    if isinstance(source, Mapping):
        return dict(source)
    data = Path(source).read_bytes()
    return dict(json.loads(gzip.decompress(data) if data[:2] == b"\x1f\x8b" else data))


def _refusal(verdict: Verdict) -> CertkitError:
    kind = InputError if verdict.verdict == "rejected" else CertkitError
    return kind(f"The certificate is {headline(verdict)}")
