import json
import re
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import certkit
from certkit.core.digits import up


def page(cli, path, *options):
    return cli("report", path, "-o", "report.html", *options).code, Path("report.html").read_text()


@pytest.mark.parametrize(
    ("name", "pictures", "phrase"),
    [("network", 6, "Shared edges are black"), ("plots", 7, "last_yield"), ("frame", 4, "of the 400 vectors")],
)
def test_a_page_leads_with_the_verdict_and_loads_nothing(cli, stored, name, pictures, phrase):
    code, html = page(cli, stored / f"{name}.json")
    assert code == 0 and re.search("<h1>(.*)</h1>", html)[1].startswith("Good: better than") and phrase in html
    assert html.index("Asked") < html.index("the proof is valid") < html.index("The mathematics")
    assert html.count("<img") == pictures
    assert all(link.startswith("data:") for link in re.findall('(?:src|href)="([^"]*)', html))


def test_a_rejected_certificate_says_so_and_shows_no_claims(cli, forged):
    code, html = page(cli, forged)
    assert code == 1 and re.search("<h1>(.*)</h1>", html)[1] == "Rejected"
    assert "<img" not in html and "Each half" not in html
    assert cli("report", forged, "-o", "figure.png").code == 1 and not Path("figure.png").exists()


@pytest.mark.parametrize("name", ["plots", "network"])
def test_names_stay_text(cli, edited, name):
    def rename(document):
        names = document["source"]["coordinates"]
        names[:] = ["$\\x$<script>\ud800"] * len(names)

    code, html = page(cli, edited(name, rename))
    assert code == 0 and "<script>" not in html
    assert ("&lt;script&gt;" in html) == (name == "plots")


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_the_main_figure(cli, stored, suffix, start):
    assert cli("report", stored / "complex.json", "-o", f"figure.{suffix}").code == 0
    assert Path(f"figure.{suffix}").read_bytes().startswith(start)


def test_certificates_with_little_to_draw(cli):
    certkit.sign(np.zeros((3, 2))).save("zero.json")
    assert page(cli, "zero.json")[0] == 0
    assert cli("report", "zero.json", "-o", "figure.png").code == cli("report", "zero.json", "-o", "a.doc").code == 2
    np.save("pair.npy", np.array([[1.0], [2.0]]))
    cli("run", "pair.npy", "--literal", "--max-steps", 2)
    assert page(cli, "pair.cert.json")[0] == 1
    code, html = page(cli, "pair.cert.json", "--allow-partial")
    assert code == 0 and "<h1>Partial walk" in html


def test_columns_are_plotted_under_the_names_that_the_input_gives(cli):
    rng = np.random.default_rng(0)
    table = pd.DataFrame({"$\\x$<b>": rng.normal(size=40).round(2), "site": ["<i>alone", *"ab" * 19, None]})
    table.assign(home=np.arange(40) // 2).to_csv("t.csv", index=False)
    assert cli("assign", "t.csv", "--shares", "<u>=3,rest=1", "--together", "home", "--effort", 0.02).code == 0
    document = json.loads(Path("t.cert.json").read_text())
    code, html = page(cli, "t.cert.json", "--input", "t.csv")
    assert code == 0 and html.count("<img") == 2 and "heavy vectors are left out" in html and "p-values" in html
    assert all(f"&lt;{tag}&gt;" in html and f"<{tag}>" not in html for tag in "biu") and "(missing)" in html
    document["source"]["coordinates"] = ["invented"] * len(document["source"]["coordinates"])
    Path("t.cert.json").write_text(json.dumps(document))
    assert "invented" in page(cli, "t.cert.json")[1]
    assert "<th>invented" not in page(cli, "t.cert.json", "--input", "t.csv")[1]


def test_a_walk_on_clusters_and_a_thinned_table(cli):
    table = pd.DataFrame({"x": np.random.default_rng(0).normal(size=30).round(2) * 1e200, "home": np.arange(30) // 2})
    table.to_csv("t.csv", index=False)
    cli("run", "t.csv", "--as", "table", "--together", "home", "--shares", "2,1", "--effort", 0.02, "-o", "a.json")
    code, html = page(cli, "a.json")
    assert code == 0 and html.count("<img") == 5
    certkit.thin(table, keep=12, polish=False).save("b.json")
    assert f"<td>{table.x.mean():.4g}</td>" in page(cli, "b.json")[1]


def test_blocks_are_listed_with_their_errors(cli):
    result = certkit.sign(nx.ring_of_cliques(3, 9), blocks=True, share_above=0.5, polish=False)
    result.save("blocks.json")
    code, html = page(cli, "blocks.json")
    assert code == 0 and html.count("<img") == 1 and html.count("<tr><th>") == 1 + result.verdict.blocks
    assert f"<td>{up(result.error, 4)}</td>" in html
