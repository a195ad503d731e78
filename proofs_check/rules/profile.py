"""A walk's constants are positive, and are the paper's if they bear its name."""

from proofs_check.certificate import Profile
from proofs_check.failures import require

RULE = "profile"


def verify(profile: Profile) -> None:
    require(profile.weight > 0, RULE, "the weight u must be positive")
    require(profile.smoothing > 0, RULE, "the smoothing must be positive")
    if profile.name == "paper":
        require(profile.weight == 64, RULE, "the profile `paper` must have u = 64")
        require(profile.smoothing == 1, RULE, "the profile `paper` must have smoothing 1")
