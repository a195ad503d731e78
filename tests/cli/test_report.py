import re
from pathlib import Path

import numpy as np
import pytest

import certkit


def page(cli, path, *options):
    return cli("report", path, "-o", "report.html", *options).code, Path("report.html").read_text()


@pytest.mark.parametrize(
    ("name", "pictures", "phrase"),
    [("network", 6, "Shared edges are black"), ("plots", 4, "last_yield"), ("frame", 4, "of the 400 vectors")],
)
def test_a_page_leads_with_the_verdict_and_loads_nothing(cli, stored, name, pictures, phrase):
    code, html = page(cli, stored / f"{name}.json")
    assert code == 0 and re.search("<h1>(.*)</h1>", html)[1] == "Verified" and phrase in html
    assert html.index("What is proved") < html.index("Illustration, not proof")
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
