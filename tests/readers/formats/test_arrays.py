"""Arrays in files and in memory."""

import io
from decimal import Decimal
from fractions import Fraction as F

import numpy as np
import pytest
import scipy.io
import scipy.sparse

from certkit.core.errors import InputError
from certkit.core.problem import Problem
from certkit.readers import ReadOptions, adapt

REAL = np.array([[1.5, 0], [0.25, -3], [0, 7]])


def saved(write):
    stream = io.BytesIO()
    write(stream)
    return stream.getvalue()


WRITERS = {
    "a.npy": lambda file, array: np.save(file, array),
    "fortran.npy": lambda file, array: np.save(file, np.asfortranarray(array).astype(array.dtype.newbyteorder(">"))),
    "a.npz": lambda file, array: np.savez_compressed(file, frame=array, seed=3),
    "sparse.npz": lambda file, array: scipy.sparse.save_npz(file, scipy.sparse.csr_array(array)),
    "a.mat": lambda file, array: scipy.io.savemat(file, {"frame": array, "note": "text"}),
    "old.mat": lambda file, array: scipy.io.savemat(file, {"frame": array}, format="4"),
    "sparse.mat": lambda file, array: scipy.io.savemat(file, {"frame": scipy.sparse.csc_array(array)}),
    "a.mtx": lambda file, array: scipy.io.mmwrite(file, array),
    "sparse.mtx": lambda file, array: scipy.io.mmwrite(file, scipy.sparse.coo_array(array)),
}


@pytest.mark.parametrize("array", [REAL, REAL + 1j * REAL[::-1]], ids=["real", "complex"])
@pytest.mark.parametrize("name", WRITERS)
def test_every_format_gives_the_array(load, name, array):
    data = saved(lambda file: WRITERS[name](file, array))
    assert load(data, name).problem.digest == Problem.from_array(array).digest
    assert load(data, name, transpose=True).problem.digest == Problem.from_array(array.T).digest


@pytest.mark.parametrize("symmetry", ["symmetric", "skew-symmetric", "hermitian"])
@pytest.mark.parametrize("form", [np.asarray, scipy.sparse.coo_array])
def test_matrix_market_symmetries(load, symmetry, form):
    part = np.array([[1, 2 + 1j, 3], [4j, 5, 6 - 2j], [7, 8, 9j]])
    array = part + {"symmetric": part.T, "skew-symmetric": -part.T, "hermitian": part.conj().T}[symmetry]
    data = saved(lambda file: scipy.io.mmwrite(file, form(array), symmetry=symmetry))
    assert load(data).problem.digest == Problem.from_array(array).digest


@pytest.mark.parametrize(
    "text",
    [
        "[[0.1, 2], [3, -4e-1]]",
        '[["0.1", "2"], ["3", "-2/5"]]',
        '{"name": "frame", "vectors": [[0.1, 2], [3, -0.4]]}',
        '{"real": [[0.1, 2], [3, -0.4]], "imag": [[0, 0], [0, -0]]}',
        "%%MatrixMarket matrix array real general\n2 2\n0.1\n3\n2\n-0.4\n",
    ],
)
def test_typed_decimals_stay_exact(load, entries, text):
    assert entries(load(text)) == [[F(1, 10), 2], [3, F(-2, 5)]]


def test_several_arrays_need_a_choice(load, refusal):
    arrays = {"wghts": np.ones((3, 1)), "x": REAL}
    for data in (saved(lambda file: scipy.io.savemat(file, arrays)), saved(lambda file: np.savez(file, **arrays))):
        assert "--variable x " in refusal(data)
        assert "'x' (3 x 2)" in refusal(data, variable="y")
        assert load(data, variable="wghts").problem.d == 1


MARKET = "%%MatrixMarket matrix coordinate real general\n"


@pytest.mark.parametrize(
    ("content", "name", "expected"),
    [
        (saved(lambda file: np.save(file, [[1, 2], [np.nan, 0]])), "a.npy", "Row 2, column 1 is nan"),
        (saved(lambda file: np.save(file, np.zeros((0, 3)))), "a.npy", "(0, 3)"),
        (saved(lambda file: np.save(file, np.zeros((2, 3, 4)))), "a.npy", "(2, 3, 4)"),
        (saved(lambda file: np.save(file, np.array([[{}]]))), "a.npy", "pickled"),
        (saved(lambda file: np.save(file, REAL))[:-5], "a.npy", "not a readable .npy"),
        (saved(lambda file: np.savez(file, a=REAL))[:-30], "a.npz", "not a readable zip"),
        (saved(lambda file: scipy.io.savemat(file, {"a": REAL}))[:-9], "a.mat", "not a readable .mat"),
        (b"MATLAB 7.3".ljust(126) + b"IM", "a.mat", "-v7"),
        ("[[1, 2], [3]]", "a.json", "Row 2 has 1 entry"),
        ("[[1, 2], [3, NaN]]", "a.json", "Row 2, column 2 is 'NaN'"),
        ("[[1, 2], [3, 4]", "a.json", "Line 1, column 16"),
        ("[[[1, 2]]]", "a.json", "Row 1, column 1 holds several"),
        ("[" * 100_000, "a.json", "nested too deeply"),
        ("12", "a.json", "single value"),
        ("[]", "a.json", "no vectors"),
        ('{"a": [[1]], "a": [[2]]}', "a.json", "twice"),
        (MARKET + "2 3 2\n1 1 1\n", "a.mtx", "promises 2 entries"),
        (MARKET + "2 3 1\n0 1 1\n", "a.mtx", "Line 3 has the position '0 1'"),
        (MARKET + "2 3 1\n1 1 nan\n", "a.mtx", "Line 3, column 3"),
        ("2 3 1\n1 1 1.5\n", "a.mtx", "banner"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_refusals_name_the_cause(refusal, content, name, expected):
    assert expected in refusal(content, name)


def test_a_bad_entry_is_named_as_the_user_stored_it():
    with pytest.raises(InputError, match="Row 1, column 3"):
        adapt(np.array([[1, 2, np.inf], [4, 5, 6]]), ReadOptions(transpose=True))


def test_lists_keep_every_digit(entries):
    dataset = adapt([[2**70 + 1, 0.1], (F(1, 3), Decimal("0.1")), np.array([1, 2], dtype=np.float32), [True, "1-2j"]])
    assert entries(dataset) == [[2**70 + 1, F(0.1)], [F(1, 3), F(1, 10)], [1, 2], [1, 1]]
    assert entries(dataset, "imag")[3] == [0, -2]


@pytest.mark.parametrize("form", [np.asarray, np.ndarray.tolist, scipy.sparse.csr_array, scipy.sparse.lil_matrix])
def test_objects_agree(form):
    array = np.random.default_rng(0).normal(size=(5, 3, 2)) @ [1e-30, 1e9j]
    assert adapt(form(array)).problem.digest == Problem.from_array(array).digest


@pytest.mark.parametrize("data", [np.ma.masked_equal(REAL, 7), [[1, 2], 3], [[1, None]], [], {1, 2}, None])
def test_unusable_objects(data):
    with pytest.raises(InputError):
        adapt(data)


def test_weights(tmp_path):
    np.save(tmp_path / "a.npy", REAL)
    assert adapt(str(tmp_path / "a.npy"), weights=[F(1, 3), 0.5, 0]).problem.weights == (F(1, 3), F(1, 2), 0)
    for weights, expected in [
        ([1, 2], "2 weights"),
        ([1, -1, 1], "Weight 2"),
        ([1, 1, np.nan], "Weight 3"),
        (2, "int"),
    ]:
        with pytest.raises(InputError, match=expected):
            adapt(REAL, weights=weights)
