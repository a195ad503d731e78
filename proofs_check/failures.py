"""The ways in which a check ends without verifying."""


class Failure(Exception):
    """`rule` names a heading of docs/proof.md; `where` and `step` are filled in by whoever knows the place."""

    def __init__(self, rule: str, reason: str, where: str = "", step: int | None = None) -> None:
        super().__init__(rule, reason)
        self.rule, self.reason, self.where, self.step = rule, reason, where, step


class Rejected(Failure):
    """The certificate provably breaks a rule."""


class Undecided(Failure):
    """The checker cannot tell: its precision is too low, or it met a limit."""


def require(condition: bool, rule: str, reason: str) -> None:
    """Reject unless `condition` holds. It must come from exact values, never from a comparison of balls."""
    if not condition:
        raise Rejected(rule, reason)
