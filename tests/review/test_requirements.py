import pytest

import certkit
from certkit.review.requirements import held_to, parse_requirements

FIELDS = {"task": "split", "error": 0.1, "shares": (1 / 3, 2 / 3), "sizes": (4, 8), "equal_sizes": False, "chance": 0.0}
VERDICT = certkit.Verdict(
    "verified", digest="0123", constraints=("sizes", "together"), read_with="--as table", **FIELDS
)
MET = """error<=0.1 error<=1/10 error<0.11 error>=1e-1 error=0.1 error!=0.2 task=split task==split task!=thin chance=0
shares=1/3,2/3 sizes=4,8 sizes>=4 equal_sizes=false digest=0123 constraints=together,sizes constraints>=together
warnings=none verdict=verified error<=1e999"""
MISSED = """error<0.1 error<=0.09999999999999999999 task=thin shares=1/2,1/2 shares=2/3,1/3 sizes>=5 sizes=4 digest=123
equal_sizes=true constraints=sizes constraints>=strata constraints=none mean_gap<=9 mean_gap!=9 kept>=0 proof!=walk"""
UNUSABLE = "error eror<=1 error<=x error<=nan error<=1,2 error<= task<=thin equal_sizes=1 columns=2 error<=1/0 error=>1"


@pytest.mark.parametrize("text", [*MET.split(), " read_with = --as table "])
def test_met(text):
    assert held_to(VERDICT, parse_requirements(text)) is VERDICT


@pytest.mark.parametrize("text", MISSED.split())
def test_missed(text):
    verdict = held_to(VERDICT, parse_requirements(["task=split", text]))
    assert (verdict.verdict, verdict.rule, verdict.error) == ("rejected", "require", 0.1) and text in verdict.reason


@pytest.mark.parametrize("text", [*UNUSABLE.split(), 5])
def test_unusable(text):
    with pytest.raises(certkit.InputError, match="require"):
        parse_requirements(text)


def test_a_gate_on_the_command_line_and_in_python(cli, stored, forged, tmp_path):
    path, source = stored / "plots.json", stored / "inputs/plots.csv"
    assert certkit.check(path, require="parts=3") and not certkit.check(path, require=["parts=3", "mean_gap<=0"])
    outcome = cli("check", path, "--input", source, "--require", "error<=1e-9", "--write-split", "s.csv")
    assert outcome.code == 1 and "the proof is valid, but" in outcome.out and not (tmp_path / "s.csv").exists()
    assert cli("check", path, "--require", "eror<=1").code == 2
    assert certkit.check(forged, require="verdict=rejected").rule != "require"
    assert certkit.check(path, limits={"vectors": 1}, require="error<=1").verdict == "undecided"
