"""What the float back end asks of the machine: any rounding will do, and a machine that breaks more gets Arb."""

import ctypes
import ctypes.util
import json
import platform
import subprocess
import sys
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path
from unittest import mock

import numpy as np
import pytest

from proofs_check import checker
from proofs_check.arithmetic import float_backend
from tests.checker import test_floats
from tests.checker.forge import FOLDER, check
from tests.checker.forgeries import HONEST

MODES = {
    "x86_64": {"rounding": (0x400, 0x800, 0xC00), "word": 7, "flush": 0x8040},
    "aarch64": {"rounding": (0x800000, 0x400000, 0xC00000), "word": 0, "flush": 1 << 24},
}
"""glibc's codes for down, up and toward zero; and the word and the bits of its fenv_t that flush subnormals."""


def python(*arguments):
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, cwd=Path(__file__).parents[2])
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def contain_in_mode(direction, flush):
    """Changes the processor's mode for good, and so is for a process of its own."""
    libm, codes = ctypes.CDLL(ctypes.util.find_library("m")), MODES[platform.machine()]
    state, least, ones = (ctypes.c_uint32 * 16)(), np.full(2, 2.0**-1022), np.array([1.0, -1.0])
    assert libm.fegetenv(state) == 0
    state[codes["word"]] |= codes["flush"] * flush
    assert libm.fesetenv(state) == 0 and libm.fesetround([*codes["rounding"], 0][direction]) == 0
    assert (least / 2 * 2 == 0).all() == flush
    assert (abs(ones * (1 + 2.0**-52) * (1 + 2.0**-52)) > 1 + 2.0**-51).tolist() == [direction == 1, direction == 0]
    assert (ones - ones * 2.0**-60 != ones).any() == (direction < 3)
    assert float_backend.broken_assumption.__wrapped__() is None
    for name, test in vars(test_floats).items():
        for marks in [getattr(test, "pytestmark", [])] if name.startswith("test_") else ():
            cases = [[value] for value in marks[0].args[1]] if marks else [[]]
            for case in [[10 + 2 * direction + flush]] if marks and marks[0].args[0] == "seed" else cases:
                test(*case)


@pytest.mark.skipif(platform.machine() not in MODES or platform.libc_ver()[0] != "glibc", reason="sets glibc's fenv_t")
@pytest.mark.parametrize(
    ("direction", "flush"),
    [
        pytest.param(direction, flush, marks=[] if (direction, flush) == (2, True) else pytest.mark.slow)
        for direction in range(4)
        for flush in (False, True)
        if direction < 3 or flush
    ],
)
def test_balls_contain_in_a_new_process_with_other_rounding(direction, flush):
    python("-c", f"from tests.checker.test_floats_machine import contain_in_mode as run; run({direction}, {flush})")


def single(values):
    return values.astype(np.float32).astype(float)


def one_entry_off(units):
    def spoil(result, *_):
        result.flat[0] *= 1 + units * 2.0**-52
        return result

    return spoil


def roots_off(least, most):
    """Moves one root to the next float, where that leaves it so many units too large."""

    def spoil(result, values):
        for index, root in enumerate(np.nextafter(result, np.inf)):
            if least < (Fraction(root) ** 2 / Fraction(values[index]) - 1) * 2**51 < most:
                return np.where(np.arange(len(result)) == index, root, result)
        raise AssertionError("no root is suitable")

    return spoil


def strassen(_, left, right):
    (a, b), (c, d), (e, f), (g, h) = (np.hsplit(half, 2) for whole in (left, right) for half in np.vsplit(whole, 2))
    p, q, r, s = (a + d) @ (e + h), (c + d) @ e, a @ (f - h), d @ (g - e)
    t, u, v = (a + b) @ h, (c - a) @ (e + f), (b - d) @ (g + h)
    return np.block([[p + s - t + v, r + t], [q + s, p - q + r + u]])


def only(symmetric, spoil):
    """BLAS has a routine of its own for a matrix times its transpose."""
    return lambda result, left, right: spoil(result) if np.shares_memory(left, right) == symmetric else result


PRODUCTS, ENTRIES, SUMS = "matrix products keep 53 bits", "matrix products err entry by entry", "sums keep 53 bits"
FAULTS = {
    "single precision": ("matmul", lambda _, left, right: single(left) @ single(right), ENTRIES),
    "single sums": ("matmul", lambda result, *_: single(result), PRODUCTS),
    "noise": ("matmul", lambda result, *_: result + 2.0**-90, ENTRIES),
    "root just off": ("sqrt", roots_off(1, 1.4), "roots err by one unit"),
    "strassen": ("matmul", strassen, ENTRIES),
    **{f"syrk {units}": ("matmul", only(True, one_entry_off(units)), PRODUCTS) for units in (2, -2)},
    **{f"gemm {units}": ("matmul", only(False, one_entry_off(units)), PRODUCTS) for units in (2, -2)},
    **{f"{name} {units}": (name, one_entry_off(units), SUMS) for name in ("vecdot", "add") for units in (2, -2)},
    **{f"root {units}": ("sqrt", one_entry_off(units), "roots err by one unit") for units in (2, -2)},
    **{f"quotient {units}": ("divide", one_entry_off(units), "quotients err by one unit") for units in (2, -2)},
}


@contextmanager
def faulty(operation, spoil):
    """The arrays of the back end's own test compute one operation wrongly."""

    class Faulty(np.ndarray):
        def __array_ufunc__(self, ufunc, method, *inputs, **options):
            plain = [np.asarray(value) if isinstance(value, Faulty) else value for value in inputs]
            result = getattr(ufunc, method)(*plain, **options)
            if ufunc.__name__ == operation:
                return spoil(result, *plain)
            return result.view(Faulty) if ufunc is np.square else result

    ldexp = np.ldexp
    float_backend.broken_assumption.cache_clear()
    with (
        mock.patch.object(float_backend, "floats", lambda values: values.astype(float).view(Faulty)),
        mock.patch.object(np, "ldexp", lambda *arguments: ldexp(*arguments).view(Faulty)),
    ):
        float_backend.broken_assumption()
    try:
        yield
    finally:
        float_backend.broken_assumption.cache_clear()


def verdicts():
    """`auto` would take Arb for so small a certificate."""
    with mock.patch.object(checker, "_CHEAP_WORK", -1):
        document = HONEST["thinning_in_no_rounds"]()
        return [check(document, backend=backend, precision=None) for backend in ("auto", "float")]


@pytest.mark.parametrize("name", FAULTS)
def test_a_faulty_machine_gets_arb_and_the_reason(name):
    operation, spoil, assumption = FAULTS[name]
    with faulty(operation, spoil):
        for verdict in verdicts():
            assert verdict and verdict.backend == "arb"
            assert verdict.backend_note == f"floats were not used: this machine fails the test that {assumption}"


def test_a_sound_machine_gets_floats():
    with faulty("sqrt", roots_off(0.6, 1)):
        assert all(verdict and verdict.backend.startswith("float") for verdict in verdicts())


def test_the_assumptions_are_tried_once_on_small_matrices():
    shapes = []
    with faulty("matmul", lambda result, *_: shapes.append(result.shape) or result):
        verdicts()
        assert shapes == [(96, 96)] * 3 and float_backend.broken_assumption.cache_info().misses == 1


@pytest.mark.parametrize("prelude", ["sys.modules['numpy'] = None", "import numpy; del numpy.vecdot"])
def test_arb_verifies_in_a_new_process_with_no_numpy_or_an_old_one(prelude):
    program = f"import runpy, sys; {prelude}; runpy.run_module('proofs_check', run_name='__main__')"
    verdict = json.loads(python("-c", program, "--json", "--backend=float", FOLDER / "real.json"))
    assert (verdict["verdict"], verdict["backend"]) == ("verified", "arb") and "numpy" in verdict["backend_note"]
