"""A bound on time, and exit codes that a crash cannot imitate."""

import ctypes
import os
import pickle
import signal
import subprocess
import sys
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NoReturn, TypeVar

from proofs_check.failures import Undecided

T = TypeVar("T")

CRASHED, CLOSED_PIPE = 3, 141


def timer(seconds: int) -> Callable[..., Any]:
    """Calls functions in other processes, which are killed once `seconds` from now have passed; or here, for 0."""
    deadline = time.monotonic() + min(seconds, 10**6)

    def call(function: Callable[..., T], *arguments: object) -> T:
        if not seconds:
            return function(*arguments)
        command, paths = [sys.executable, "-P", "-m", __name__], os.pathsep.join(map(os.path.abspath, sys.path))
        request = pickle.dumps((left := max(deadline - time.monotonic(), 0), function, arguments))
        try:
            done = subprocess.run(
                command, input=request, capture_output=True, timeout=left, env=os.environ | {"PYTHONPATH": paths}
            )
        except subprocess.TimeoutExpired:
            raise Undecided(
                "limits", f"the check exceeds the limit seconds={seconds}; --limit seconds=VALUE raises it"
            ) from None
        if done.returncode:
            raise Undecided("resources", f"the checking process died with status {done.returncode}")
        result: T
        result, error = pickle.loads(done.stdout)
        if error is not None:
            raise error
        return result

    return call


def exit_with(program: Callable[[], int], whole_process: bool) -> NoReturn:
    """Exit with the program's code. If it fails to give one, exit with one that is no verdict's but "undecided"."""
    if whole_process:
        _pin(CRASHED)
    try:
        code = program()
        sys.stdout.flush()
    except BrokenPipeError:
        code = CLOSED_PIPE
        for descriptor in (1, 2) if whole_process else ():
            os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
    except KeyboardInterrupt:
        code = 130
    except SystemExit as stop:  # From a library, which may say 1 for a failure of its own.
        code = int(stop.code or 0) if isinstance(stop.code, int | None) and stop.code != 1 else CRASHED
    except BaseException:
        code = CRASHED
        with suppress(Exception):
            print(traceback.format_exc(), "This crash is no verdict on any certificate.", sep="", file=sys.stderr)
    if whole_process:
        exec("")  # Clears Python's mark of an interrupt within generated code, by which it would kill itself.
        _pin(code)
    sys.exit(code)


def _pin(code: int) -> None:
    """Make C's `exit` give this code, whatever it is told. OpenBLAS calls exit(1) when it runs out of memory."""
    with suppress(OSError, AttributeError, TypeError):
        library = ctypes.CDLL(None)
        library["__cxa_atexit"](library["_exit"], ctypes.c_void_p(code), None)


def _serve() -> None:
    seconds, function, arguments = pickle.load(sys.stdin.buffer)
    if hasattr(signal, "alarm"):
        signal.alarm(int(seconds) + 2)  # In case whoever waits for this process has died.
    reply = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    outcome: tuple[object, Exception | None]
    try:
        outcome = function(*arguments), None
    except Exception as error:
        outcome = None, error
    with reply:
        pickle.dump(outcome, reply)


if __name__ == "__main__":
    _serve()
