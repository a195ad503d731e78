"""Certificates of each released format still verify, and are still about their inputs. Never regenerate these files."""

import json
from pathlib import Path

import pytest

import certkit
from proofs_check.parsing import VERSION

FOLDER = Path(__file__).parent
STORED = sorted(FOLDER.glob("version-*/*.json"))


def test_every_version_has_certificates():
    versions = {(path.parent.name, json.loads(path.read_text())["version"]) for path in STORED}
    assert versions == {(f"version-{number}", number) for number in range(1, VERSION + 1)}


@pytest.mark.parametrize("backend", ["arb", pytest.param("mpmath", marks=pytest.mark.slow), "float"])
@pytest.mark.parametrize("path", STORED, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_a_stored_certificate_verifies_whole(path, backend):
    (source,) = (path.parent / "inputs").glob(f"{path.stem}.*")
    verdict = certkit.check(path, input=source, backend=backend, allow_partial=path.stem == "partial")
    assert verdict.verdict == "verified", verdict.reason
    document = json.loads(path.read_text())
    assert verdict.steps == sum(len(piece["steps"]) for piece in document.get("blocks", [document]))
    assert verdict.steps > 0 or document["claims"]["proof"] in ("answer", "graph", "design")
