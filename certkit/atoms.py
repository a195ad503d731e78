"""The public name of `Atoms`, which docs/paper.md uses."""

from certkit.core.atoms import Atoms

__all__ = ["Atoms"]
