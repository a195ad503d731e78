"""Bounds on what a file may ask of the checker. docs/format.md says what each one counts."""

from collections.abc import Iterable
from dataclasses import dataclass, fields

from proofs_check.failures import Undecided


@dataclass(frozen=True)
class Limits:
    bytes: int = 2**31
    values: int = 20_000_000
    nesting: int = 16
    vectors: int = 20_000_000
    dimension: int = 4096
    steps: int = 1_000_000
    digits: int = 4200
    exponent: int = 20_000
    precision: int = 16_384
    memory: int = 2**33
    seconds: int = 0
    """0 stands for no limit. It is held by whoever starts the check, through `processes.timer`."""
    iterations: int = 20_000

    def admit(self, name: str, amount: int, what: str) -> None:
        limit = getattr(self, name)
        if amount > limit:
            raise Undecided("limits", f"{what} exceeds the limit {name}={limit}; --limit {name}=VALUE raises it")

    @classmethod
    def from_settings(cls, settings: Iterable[str]) -> "Limits":
        """The defaults, changed by each NAME=VALUE. Raises `ValueError` on any other text."""
        names = [field.name for field in fields(cls)]
        chosen = {}
        for setting in settings:
            name, _, value = setting.partition("=")
            if name not in names or not value.isdecimal():
                raise ValueError(f"A limit is NAME=INTEGER, with NAME one of {', '.join(names)}; not {setting!r}.")
            chosen[name] = int(value)
        return cls(**chosen)
