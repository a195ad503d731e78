"""schema.json and the parser accept the same shapes."""

import json
import random
import re
from importlib.resources import files

import pytest
from jsonschema import Draft202012Validator

from proofs_check.checker import read_certificate
from proofs_check.limits import Limits
from proofs_check.verdict import Verdict
from tests.checker.forge import SAMPLES, get, paths, put, sample
from tests.checker.forgeries import HONEST

SCHEMA = json.loads(files("proofs_check").joinpath("schema.json").read_text())
VALIDATOR = Draft202012Validator(SCHEMA)
ODD = [None, True, -2, 0, 2, 0.5, "", "x", "0", "-1", "1 1", "1\n", "1/0", "nan", [], ["1"], ["0", "1"], {}, {"a": 1}]
BEYOND_THE_SCHEMA = re.compile(
    r"\d+ integers, not|an array of (?!2 |4 )|(real|imag|signs|parts|weights|coordinates) must be an array of"
    r"|a lower bound and then|increasing labels from|between -1 and 1|from 0 to 1e100|steps that|with no start"
    r"|witness must be (null|a string)|(rank|parts(\[\d+\])?) must be an integer from"
)
"""What docs/format.md says that only the parser requires."""


def refusal(document):
    found = read_certificate(json.dumps(document).encode(), Limits())
    return found.reason if isinstance(found, Verdict) else None


def test_schema_is_a_schema():
    Draft202012Validator.check_schema(SCHEMA)


def test_valid_certificates_meet_the_schema():
    for document in [*map(sample, SAMPLES), HONEST["every_vector_shared"](), HONEST["thinning_in_no_rounds"]()]:
        VALIDATOR.validate(document)


def short(name):
    """Only the first step, since the validator is slow. The parser does not mind where a walk ends."""
    document = sample(name)
    return put(document | {"walks": document["walks"][:1], "steps": document["steps"][:1]}, "walks.0.length", 1)


def test_every_key_is_required_and_no_other_allowed():
    for path in ["", *paths(short("complex"))]:
        document = short("complex")
        holder = get(document, path) if path else document
        if not isinstance(holder, dict) or path == "source.options":
            continue
        place = re.sub(r"\.(\d+)", r"[\1]", f"$.{path}".rstrip("."))
        for key in list(holder):
            value = holder.pop(key)
            assert not VALIDATOR.is_valid(document) and refusal(document).startswith(f"{place}.{key} ")
            holder[key] = value
        holder["extra"] = 1
        assert not VALIDATOR.is_valid(document) and refusal(document).startswith(f"{place}.extra ")


@pytest.mark.parametrize("count", [1, pytest.param(len(ODD), marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", ["complex", "thin", "secant"])
def test_schema_and_parser_agree_on_odd_values(name, count):
    generator = random.Random(name)
    for path in paths(short(name)):
        for value in generator.sample(ODD, count):
            document = put(short(name), path, value)
            reason = refusal(document)
            if VALIDATOR.is_valid(document):
                assert reason is None or BEYOND_THE_SCHEMA.search(reason), (path, value)
            else:
                assert reason is not None, (path, value)
