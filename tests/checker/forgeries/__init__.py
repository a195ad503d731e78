"""The full tables, which importing the three modules fills."""

from tests.checker.forgeries import answers, models, walks
from tests.checker.forgeries.registry import FORGERIES, HONEST

__all__ = ["FORGERIES", "HONEST", "answers", "models", "walks"]
