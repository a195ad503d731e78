"""The full tables, which importing these modules fills."""

from tests.checker.forgeries import answers, blocks, constraints, designs, floors, models, walks, whitenings
from tests.checker.forgeries.registry import FORGERIES, HONEST

__all__ = [
    "FORGERIES",
    "HONEST",
    "answers",
    "blocks",
    "constraints",
    "designs",
    "floors",
    "models",
    "walks",
    "whitenings",
]
