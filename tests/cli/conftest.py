import json

import pytest


@pytest.fixture(scope="session")
def stored(root):
    return root / "certificates"


@pytest.fixture
def edited(stored, tmp_path):
    """A copy of a stored certificate, changed by a function."""

    def edit(name, change):
        document = json.loads((stored / f"{name}.json").read_text())
        change(document)
        path = tmp_path / f"edited-{name}.json"
        path.write_text(json.dumps(document))
        return path

    return edit


@pytest.fixture
def forged(edited):
    """Wrong only in the upper bound of its third step."""

    def understate(document):
        potential = document["steps"][2]["state"]["ledger"]["potential"]
        potential[1] = potential[0]

    return edited("real", understate)
