"""Inputs that are read with ease, and that a run has no room for."""

import pytest


@pytest.mark.parametrize(
    ("content", "flags", "expected"),
    [
        ("".join(f"{k} {k + 1}\n" for k in range(2000)), ["--as", "graph", "--no-blocks"], "2,001 vertices"),
        ("g,x\n" + "".join(f"g{k // 3},1\n" for k in range(3000)), [], "--ignore"),
        ("1.5 " * 2000, [], "--transpose"),
    ],
    ids=["graph", "table", "vectors"],
)
def test_the_run_refuses_by_its_own_size(cli, tmp_path, content, flags, expected):
    (tmp_path / "input.txt").write_text(content)
    outcome = cli("run", "input.txt", "--max-memory", 0.1, *flags)
    assert outcome.code == 2
    assert "A run on" in outcome.err and expected in outcome.err
