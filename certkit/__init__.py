"""Split vectors, graph edges or table rows into spectrally alike parts, with a proof that anyone can check.

Only the names below are public. Importing them loads no numerical library. Each is imported on first use, so that the
command line is ready for an interrupt before anything slow is loaded.
"""

from typing import TYPE_CHECKING

from certkit.core.version import __version__ as __version__

if TYPE_CHECKING:
    from certkit import trial as trial
    from certkit.api import assign, audit, check, partition, sign, sparsify, thin
    from certkit.core.errors import CertkitError, InputError, SearchError
    from certkit.readers import ReadOptions
    from certkit.runs.result import Result
    from proofs_check.verdict import Verdict
else:

    def __getattr__(name: str) -> object:
        from importlib import import_module

        if name in ("api", "readers", "trial"):
            return import_module(f"certkit.{name}")
        if name not in __all__:
            raise AttributeError(f"module 'certkit' has no attribute {name!r}")
        home = "certkit.core.errors" if name.endswith("Error") else "certkit.api"
        return globals().setdefault(name, getattr(import_module(home), name))

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__} - {"TYPE_CHECKING"})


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
    "sparsify",
    "thin",
]
