"""The flags of the commands that deal a table's rows into groups."""

from dataclasses import replace
from typing import Annotated, Literal

from typer import Option

from certkit.readers import ReadOptions

Together = Annotated[
    list[str] | None, Option(metavar="COL,...", help="Rows that share a value in any of these columns stay together.")
]
Strata = Annotated[
    list[str] | None, Option(metavar="COL,...", help="Each combination of these columns is divided by the shares.")
]
Divide = Annotated[
    Literal["rows", "clusters"] | None,
    Option(help="What of each stratum is divided by the shares. [default: rows if that can be done, else clusters]"),
]
Slack = Annotated[
    str | None, Option(metavar="N|P%", help="Let sizes be this much further from their shares, for a better balance.")
]
Outcome = Annotated[
    list[str] | None,
    Option(metavar="COL,...", help="Balance these columns each by itself, and not in their relation to the others."),
]


def with_roles(
    reading: ReadOptions, together: Together, strata: Strata, fixed: str | None, outcome: Outcome = None
) -> ReadOptions:
    return replace(
        reading, together=tuple(together or ()), strata=tuple(strata or ()), fixed=fixed, outcome=tuple(outcome or ())
    )
