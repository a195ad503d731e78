"""The full tables, which importing the three modules fills."""

from tests.checker import forged_answers, forged_models, forged_walks
from tests.checker.registry import FORGERIES, HONEST

__all__ = ["FORGERIES", "HONEST", "forged_answers", "forged_models", "forged_walks"]
