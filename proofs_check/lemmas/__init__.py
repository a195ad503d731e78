"""Machine proofs of the paper's algebra. No verdict on a certificate depends on this package."""

from proofs_check.lemmas.result import LemmaResult

__all__ = ["LemmaResult", "prove_algebra"]


def prove_algebra() -> list[LemmaResult]:
    """Run every proof on the formulas and constants as the paper states them."""
    from proofs_check.lemmas import budget, constants, identities, profile, stencils  # SymPy is slow to load.

    return [proof() for topic in (profile, identities, stencils, constants, budget) for proof in topic.PROOFS]
