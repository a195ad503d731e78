"""A split of vectors as .npz or .mat: the arrays `row`, `vectors`, and `weight` or `group` with its `names`."""

from pathlib import Path
from typing import Any

import numpy as np

from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.readers import Dataset
from certkit.writers.listing import Listing
from certkit.writers.values import floats


def write_npz(listing: Listing, path: Path) -> None:
    with path.open("wb") as stream:
        np.savez_compressed(stream, **_arrays(listing))


def write_mat(listing: Listing, path: Path) -> None:
    from scipy.io import savemat

    with path.open("wb") as stream:
        savemat(stream, _arrays(listing), oned_as="column")


def vectors_of(dataset: Dataset) -> Array:
    """The user's own array, or else the nearest floats to the typed numbers."""
    if dataset.records.array is not None:
        return dataset.records.array
    problem = dataset.problem.exact()
    denominators = np.array(problem.denominators, dtype=object)
    try:
        real: Array = (problem.real / denominators).astype(float)
        return real if problem.imag is None else real + 1j * (problem.imag / denominators).astype(float)
    except OverflowError:
        raise InputError("The vectors are too large for an array of floats; write the split as .csv.") from None


def _arrays(listing: Listing) -> dict[str, Any]:
    rows = np.array(listing.kept, dtype=int)
    arrays = {"row": rows + 1, "vectors": vectors_of(listing.dataset)[rows]}
    if listing.is_thinning:
        return arrays | {"weight": floats(listing.answers)}
    names = {"names": np.array(listing.part_names)} if listing.part_names else {}
    return arrays | {"group": np.array(listing.part_numbers())} | names
