"""All that a reader is told of a verdict, for the terminal, the page and the `Result` alike."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from html import escape

from certkit.review.summary import headline, printable, statements
from proofs_check.verdict import Verdict

Line = tuple[str, str]
"""A label and its sentences."""


@dataclass(frozen=True, eq=False)
class Account:
    verdict: Verdict
    title: str | None = None
    """How good the answer is, in a few words."""
    tone: str | None = None
    """good, fair or bad; or None where nothing is known of the answer."""
    opening: Sequence[Line] = ()
    """What was asked, how good the answer is, and compared with what."""
    alerts: Sequence[str] = ()
    """The warnings about the answer itself."""
    against_random: Mapping[str, object] | None = None
    names: Sequence[str] = ()
    made: Mapping[str, str] = field(default_factory=dict)

    @property
    def headline(self) -> str:
        return headline(self.verdict)

    def first_lines(self, extra: Sequence[Line] = ()) -> list[Line]:
        lines = [*([("Quality", self.title)] if self.title else []), *self.opening, *extra]
        return [(label, printable(text)) for label, text in lines]

    def table(self) -> list[str]:
        if not self.verdict.columns:
            return []
        from certkit.columns import table_lines

        return table_lines(self.verdict.columns, self.names)

    def mathematics(self) -> list[Line]:
        made = ", ".join(f"{name.replace('_', ' ')} {value}" for name, value in self.made.items())
        word = ("Made with", printable(f"{made:.400}: the author's word, which nothing proves"))
        return statements(self.verdict, as_error=self.verdict.columns is not None) + [word] * bool(made)

    def html(self, extra: Sequence[Line] = ()) -> str:
        """For a notebook."""

        def grid(lines: Sequence[Line]) -> str:
            row = '<tr><th style="text-align:left">{}</th><td style="text-align:left">{}</td></tr>'.format
            return f"<table>{''.join(row(label, escape(text)) for label, text in lines)}</table>"

        columns = "<pre>{}</pre>".format(escape("\n".join(self.table())))
        return (
            f"<p><b>{escape(self.headline)}</b></p>{grid(self.first_lines(extra))}{columns}{grid(self.mathematics())}"
        )

    def text(self, extra: Sequence[Line] = ()) -> str:
        """Everything below the headline, with no line wrapped."""
        first, last = ([f"  {a:<12} {b}" for a, b in lines] for lines in (self.first_lines(extra), self.mathematics()))
        blocks = (first, self.table(), ["The mathematics"] * bool(first and last) + last)
        return "\n\n".join("\n".join(block) for block in blocks if block)
