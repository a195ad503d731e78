"""schema.json and the parser accept the same shapes."""

import json
import random
import re
from importlib.resources import files
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

from proofs_check.checker import read_certificate
from proofs_check.limits import Limits
from proofs_check.verdict import Verdict
from tests.checker.forge import SAMPLES, get, paths, put, sample
from tests.checker.forgeries import HONEST
from tests.checker.forgeries.constraints import constrained
from tests.checker.spelling import detached, packed, respelled, sparse

SCHEMA = json.loads(files("proofs_check").joinpath("schema.json").read_text())
STORED = Path(__file__).parents[2] / "formats" / "version-3"
VALIDATOR = Draft202012Validator(SCHEMA)
ODD = [None, True, -2, 0, 2, 0.5, "", "x", "0", "-1", "1 1", "1\n", "1/0", "nan", [], ["1"], ["0", "1"], {}, {"a": 1}]
ODD += [
    1,
    "graph",
    "design",
    "walk",
    "answer",
    "blocks",
    "partial",
    "thin",
    "float64",
    packed([1]),
    packed([0, 1, 2, 3]),
]
OPTIONAL = {"constraints", "floor", "blocks", "claims.proof", "claims.rest_above", "source.parts", "problem.columns"}
THIRD = {"design", "source.made", "constraints.by_clusters", "constraints.slack", "constraints.strata_slack"}
BEYOND_THE_SCHEMA = re.compile(
    r"\d+ integers, not|an array of (?!2 |4 )|(real|imag|signs|parts|weights|coordinates) must be an array of"
    r"|a lower bound and then|increasing labels from|between -1 and 1|from 0 to 1e100|steps that|with no start"
    r"|witness must be (null|a string)|(rank|parts(\[\d+\])?) must be an integer from"
    r"|packed array of shape|\.data must be|integers that are|along each row|columns wide|at least one (label|vector)"
    r"|shares must be (an array of|above)|bound must be from 0|floor must be null|blocks prove no lower bound"
    r"|mean_gaps must be an array of|rotated must be False|made of parts from|one allocation or more"
)
"""What docs/format.md says that only the parser requires."""


def refusal(document):
    found = read_certificate(json.dumps(document).encode(), Limits())
    return found.reason if isinstance(found, Verdict) else None


def test_schema_is_a_schema():
    Draft202012Validator.check_schema(SCHEMA)


def test_valid_certificates_meet_the_schema():
    names = ["every_vector_shared", "thinning_in_no_rounds", "whole-complex", "sparse_whole-thin", "no_blocks-split"]
    for document in [*map(sample, SAMPLES), *(HONEST[name]() for name in names), *map(short, NEWER)]:
        VALIDATOR.validate(document)
        assert refusal(document) is None


def with_everything():
    document = constrained(HONEST["highest_floor-heavy-26"](), shares=["1/2"] * 2, strata="0 0 0 0 0 0 0")
    return document | {"source": document["source"] | {"parts": ["a", "b"]}}


NEWER = {
    "constrained": with_everything,
    "blocks": lambda: HONEST["whole-thin"]() | {"blocks": HONEST["whole-thin"]()["blocks"][:1]},
    "sparse": lambda: sparse(HONEST["answer_alone-real"]()),
    "packed": lambda: respelled(HONEST["answer_alone-complex"]()),
    "detached": lambda: detached(HONEST["answer_alone-complex"](), "0" * 64),
    "design": lambda: put(HONEST["whole_design-clusters"](), "source.made", {"seed": "1"}),
    "drawn": HONEST["drawn_design-fixed"],
    "graph": lambda: json.loads((STORED / "graph.json").read_text()),
}
SLOWER = [pytest.param(name, marks=[pytest.mark.slow] * (name != "detached")) for name in NEWER]


def short(name):
    """Only the first step, since the validator is slow. The parser does not mind where a walk ends."""
    document = json.loads(json.dumps(NEWER[name]())) if name in NEWER else sample(name)
    document.update(walks=document["walks"][:1], steps=document["steps"][:1])
    return put(document, "walks.0.length", 1) if document["steps"] else document


def places(name):
    """A walk is the same in both versions."""
    return [path for path in paths(short(name)) if name not in NEWER or not path.startswith(("walks.", "steps."))]


@pytest.mark.parametrize("name", ["complex", *SLOWER])
def test_every_key_is_required_and_no_other_allowed(name):
    for path in ["", *places(name)]:
        document = short(name)
        holder = get(document, path) if path else document
        if not isinstance(holder, dict) or path in ("source.options", "source.made"):
            continue
        place = re.sub(r"\.(\d+)", r"[\1]", f"$.{path}".rstrip("."))
        for key in list(holder):
            value = holder.pop(key)
            reason, valid = refusal(document), VALIDATOR.is_valid(document)
            if re.sub(r"^\.|^blocks\.0\.", "", f"{path}.{key}") in OPTIONAL | THIRD:
                holder[key] = None
                assert reason == refusal(document) and valid == VALIDATOR.is_valid(document)
            else:
                assert not valid and reason.startswith(
                    f"{place}.{'real' if (path, key) == ('problem', 'digest') else key} "
                )
            holder[key] = value
        holder["extra"] = 1
        assert not VALIDATOR.is_valid(document) and refusal(document).startswith(f"{place}.extra ")


@pytest.mark.parametrize(
    ("path", "value"),
    [*((path, None) for path in sorted(OPTIONAL | {"claims.rest_error"})), ("walks.0.start.x", packed([0] * 5))],
)
def test_version_1_has_nothing_newer(path, value):
    document = put(short("real"), path, value)
    assert not VALIDATOR.is_valid(document) and refusal(document)
    assert VALIDATOR.is_valid(document | {"version": 2}) and not refusal(document | {"version": 2})


@pytest.mark.parametrize("path", sorted(THIRD))
def test_version_2_has_nothing_newer(path):
    document = put(short("constrained"), path, None)
    assert not VALIDATOR.is_valid(document) and "is not a key" in refusal(document)
    assert VALIDATOR.is_valid(document | {"version": 3}) and not refusal(document | {"version": 3})


@pytest.mark.parametrize("path", sorted(STORED.glob("*.json")), ids=lambda path: path.stem)
def test_what_certkit_writes_meets_the_schema(path):
    VALIDATOR.validate(json.loads(path.read_text()))


@pytest.mark.parametrize("count", [1, pytest.param(len(ODD), marks=pytest.mark.slow)])
@pytest.mark.parametrize(
    "name", ["complex", *(pytest.param(name, marks=pytest.mark.slow) for name in ("thin", "secant")), *NEWER]
)
def test_schema_and_parser_agree_on_odd_values(name, count):
    generator = random.Random(name)
    for path in places(name):
        for value in generator.sample(ODD, count):
            document = put(short(name), path, value)
            reason = refusal(document)
            if VALIDATOR.is_valid(document):
                assert reason is None or BEYOND_THE_SCHEMA.search(reason), (path, value)
            else:
                assert reason is not None, (path, value)
