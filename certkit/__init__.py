"""Split vectors, graph edges or table rows into spectrally alike parts, with a proof that anyone can check.

Only the names below are public. Importing them loads no numerical library.
"""

from certkit.api import assign, audit, check, partition, sign, thin
from certkit.core.errors import CertkitError, InputError, SearchError
from certkit.core.version import __version__ as __version__
from certkit.readers import ReadOptions
from certkit.runs.result import Result
from proofs_check.verdict import Verdict

__all__ = [
    "CertkitError",
    "InputError",
    "ReadOptions",
    "Result",
    "SearchError",
    "Verdict",
    "assign",
    "audit",
    "check",
    "partition",
    "sign",
    "thin",
]
