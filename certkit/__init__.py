"""Split vectors, graph edges or table rows into spectrally alike parts, with a proof that anyone can check.

Only the names below are public. Importing them loads no numerical library.
"""

from certkit.api import partition, sign, thin
from certkit.core.errors import CertkitError, InputError, SearchError
from certkit.readers import ReadOptions
from certkit.review.checking import check
from certkit.runs.result import Result
from proofs_check.verdict import Verdict

__version__ = "0.1.0"

__all__ = [
    "CertkitError",
    "InputError",
    "ReadOptions",
    "Result",
    "SearchError",
    "Verdict",
    "check",
    "partition",
    "sign",
    "thin",
]
