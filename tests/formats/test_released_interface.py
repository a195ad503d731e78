"""What released programs may rely on. A release may add to these lists, and never takes from them."""

import inspect
from dataclasses import fields
from importlib import import_module

import pytest
import typer

import certkit
from certkit.cli.commands import app
from proofs_check.__main__ import main as checker_main

READING = """--as --variable --transpose --shape --columns --ignore --categorical --missing --no-intercept --weight
--header --no-header --skip-rows --delimiter --decimal --encoding --max-memory"""
SEARCHING = f"-o --output --split --profile --no-polish --effort --seed --check --jobs --json -q --quiet {READING}"
CHECKING = "--input --precision --backend --jobs --allow-partial --limit -q --quiet"
FLAGS = {
    "run": f"{SEARCHING} --parts --equal-sizes --share-above --solver --literal --max-steps --start",
    "thin": f"{SEARCHING} --keep --error",
    "check": f"{CHECKING} --write-split --scheduler --json",
    "show": "--limit --step --json",
    "report": f"{CHECKING} -o --output",
    "scales": f"--seed --json {READING}",
    "lemmas": f"--seed --states --json -q --quiet {READING}",
}
VERDICT = """verdict reason rule step n d digest task m epsilon epsilon_lower discrepancy discrepancy_lower
walk_discrepancy walk_discrepancy_lower error error_lower floor parts kept shared equal_sizes ledger_start ceiling walks
steps profiles backend precision read_with"""
READ_OPTIONS = """kind variable transpose shape columns ignore categorical missing no_intercept weight header skip_rows
delimiter decimal encoding max_memory"""
RESULT = "signs parts assignment weights keys discrepancy error epsilon verdict certificate warnings save write_split"
LIMITS = "bytes values nesting vectors dimension steps digits exponent precision memory"
COMMON = {
    "weights": None,
    "reading": None,
    "profile": "tight",
    "polish": True,
    "effort": 1.0,
    "seed": 0,
    "check": "full",
}
SPLITTING = dict(equal_sizes=False, share_above=None, **COMMON)
CHECK = {
    "input": None,
    "precision": None,
    "backend": "auto",
    "jobs": 1,
    "scheduler": None,
    "allow_partial": False,
    "limits": None,
}
FUNCTIONS = {
    "sign": (["data"], SPLITTING),
    "partition": (["data", "parts"], SPLITTING),
    "thin": (["data"], dict(keep=None, error=None, **COMMON)),
    "check": (["certificate"], CHECK),
}
IMPORTS = {
    "certkit": "CertkitError InputError ReadOptions Result SearchError Verdict check partition sign thin __version__",
    "certkit.atoms": "Atoms",
    "certkit.paper.free": "truncated_edge",
    "certkit.paper.sdp": "primal_value dual_solution lehner_edge",
    "certkit.potential": "PAPER Potential",
}
ROWS = [[1, 0], [0, 1], [1, 1], [1, -1], [2, 1], [1, 2]]

# What the second release added.
MORE_READING = """--format --member --missing-codes --dates --units --no-units --symmetric --header-rows --skip-last"""
MAKING = f"-o --output --detach --json -q --quiet {READING} {MORE_READING}"
WALKING = f"{MAKING} --proof --blocks --no-blocks --scheduler"
FLAGS["run"] += f" {WALKING} --shares --together --fixed --prove-floor"
FLAGS["thin"] += f" {WALKING}"
FLAGS["assign"] = f"{MAKING} --parts --shares --together --strata --fixed --split --seed --effort --proof --check"
FLAGS["audit"] = f"{MAKING} --answer --kept --shares"
FLAGS["check"] += " --require-walk"
FLAGS["scales"] += f" {MORE_READING}"
FLAGS["lemmas"] += f" {MORE_READING}"
VERDICT += " backend_note proof rest_error rest_error_lower rest_above shares constraints blocks columns"
READ_OPTIONS += (
    " together fixed strata format member header_rows skip_last missing_codes dates units symmetric recorded"
)
RESULT += " groups names balance graph"
LIMITS += " seconds"
RUNNING = {"proof": "walk", "detach": False, "blocks": None, "jobs": 1, "scheduler": None}
SPLITTING |= dict(shares=None, together=None, fixed=None, prove_floor=False, **RUNNING)
FUNCTIONS["thin"][1].update(RUNNING)
CHECK["require_walk"] = False
ASSIGN = {"parts": 2, "effort": 1.0, "seed": 0, "check": "full", "proof": "answer", "detach": False}
FUNCTIONS["assign"] = (["data"], ASSIGN | dict.fromkeys(["shares", "together", "strata", "fixed", "reading"]))
FUNCTIONS["audit"] = (["data"], {"detach": False} | dict.fromkeys(["answer", "kept", "shares", "reading"]))
IMPORTS["certkit"] += " assign audit"
IMPORTS["certkit.model_selection"] = "BalancedKFold train_test_split"
COLUMN = "name kind count missing mean sd mean_gap ks random"
BALANCE = ["kind", "count 0", "missing 0", "mean 0", "sd 1", "mean_gap", "ks", "share_gap", "random_ks"]


@pytest.mark.parametrize("name", FLAGS)
def test_flags(name):
    options = typer.main.get_command(app).commands[name].params
    assert set(FLAGS[name].split()) <= {flag for option in options for flag in option.opts + option.secondary_opts}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_arguments(name):
    positional, keywords = FUNCTIONS[name]
    parameters = inspect.signature(getattr(certkit, name)).parameters
    assert [key for key, one in parameters.items() if one.default is one.empty] == positional
    assert list(parameters)[: len(positional)] == positional
    assert {key: parameters[key].default for key in keywords} == keywords


@pytest.mark.parametrize("module", IMPORTS)
def test_imports(module):
    assert set(IMPORTS[module].split()) <= set(dir(import_module(module)))


@pytest.mark.parametrize(("kind", "names"), [(certkit.Verdict, VERDICT), (certkit.ReadOptions, READ_OPTIONS)])
def test_fields_keep_their_positions(kind, names):
    assert [field.name for field in fields(kind)][: len(names.split())] == names.split()


def test_result_errors_and_limits():
    result = certkit.sign(ROWS)
    assert set(RESULT.split()) <= set(dir(result))
    assert certkit.check(result, limits=dict.fromkeys(LIMITS.split(), 10**8), precision=128, backend="arb")
    assert issubclass(certkit.InputError, ValueError)
    assert issubclass(certkit.InputError, certkit.CertkitError)
    assert issubclass(certkit.SearchError, certkit.CertkitError)


def test_a_tables_result_and_its_splitters():
    result = certkit.assign(ROWS, 3, effort=0)
    assert set(COLUMN.split()) <= set(result.verdict.columns[0]) and set(BALANCE) <= set(result.balance)
    assert certkit.check(result, backend="float", require_walk=False, jobs=1, scheduler=None)
    assert certkit.ReadOptions(together="home", fixed="arm", strata=["site"]).to_record()["together"] == "home"
    splitters = import_module("certkit.model_selection")
    folds = splitters.BalancedKFold(3, random_state=0)
    assert folds.get_n_splits() == folds.n_splits == len(list(folds.split(ROWS, [0, 1] * 3, groups=range(6)))) == 3
    asked = {"test_size": 2, "train_size": 4, "random_state": 0, "shuffle": True, "stratify": None, "groups": None}
    assert [len(part) for part in splitters.train_test_split(ROWS, range(6), **asked)] == [4, 2, 4, 2]


def test_json_keys_and_exit_codes(cli, tmp_path):
    (tmp_path / "rows.csv").write_text("\n".join(f"{a}.5,{b}" for a, b in ROWS))
    (tmp_path / "damaged.json").write_text("{}")
    for arguments, code, added in [
        ("run rows.csv -o c.json", 0, "kind"),
        ("run rows.csv --check final", 0, "kind"),
        ("run rows.csv --check none", 0, "kind"),
        ("thin rows.csv --keep 4", 0, "kind request_met"),
        ("thin rows.csv --keep 1 --error 0.1", 3, "kind request_met"),
        ("assign rows.csv --effort 0", 0, "kind"),
        ("audit rows.csv --answer rows.groups.csv --as table", 0, "kind"),
        ("check c.json --input rows.csv", 0, "input"),
        ("check damaged.json", 1, ""),
        ("check absent.json", 2, ""),
        ("check c.json --limit vectors=1", 3, ""),
        ("show c.json", 0, "ledger"),
    ]:
        outcome = cli(*arguments.split(), "--json")
        assert outcome.code == code, arguments
        assert {*VERDICT.split(), "certificate", *added.split()} <= set(outcome.json), arguments
    assert cli("--version").out == f"certkit {certkit.__version__}\n"
    flags = [
        "--precision",
        "64",
        "--backend",
        "mpmath",
        "--allow-partial",
        "--require-walk",
        "--limit",
        "steps=99",
        "--json",
    ]
    assert [checker_main([name, *flags]) for name in ("c.json", "damaged.json", "absent.json")] == [0, 1, 2]
