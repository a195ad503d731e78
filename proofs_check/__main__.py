"""`python -m proofs_check CERT...`: the checker alone, with nothing but its arithmetic library installed."""

import argparse
import json
import sys
from dataclasses import asdict
from pathlib import Path

from proofs_check.arithmetic import BACKENDS
from proofs_check.checker import Settings, check_file, refusal
from proofs_check.failures import Failure
from proofs_check.limits import Limits
from proofs_check.processes import exit_with, timer
from proofs_check.verdict import EXIT_CODES, printable, worst


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m proofs_check",
        description="Verify certkit certificates. Exit 0 verified, 1 rejected, 2 unreadable, 3 undecided.",
        epilog="Example: python -m proofs_check cert.json --precision 256",
    )
    parser.add_argument("certificates", nargs="+", type=Path, metavar="CERT")
    parser.add_argument("--precision", type=int, action="append", metavar="BITS", help="bits to start with")
    parser.add_argument("--backend", choices=BACKENDS, action="append", help="the arithmetic")
    parser.add_argument("--allow-partial", action="store_true", help="accept a walk that claims no signing")
    parser.add_argument("--require-walk", action="store_true", help="reject a certificate that has no walk")
    parser.add_argument("--certain", action="store_true", help="accept no random test")
    parser.add_argument("--limit", action="append", default=[], metavar="NAME=VALUE", help="change a limit")
    parser.add_argument("--json", action="store_true", help="print one JSON object a certificate")
    options = parser.parse_args(arguments)
    for flag, default in (("backend", "auto"), ("precision", None)):
        *earlier, last = getattr(options, flag) or [default]
        if set(earlier) - {last}:
            print(f"Warning: --{flag} is given more than once; the last, {last}, holds.", file=sys.stderr)
        setattr(options, flag, last)
    try:
        limits = Limits.from_settings(options.limit)
        chosen = options.backend, options.precision, options.allow_partial, options.require_walk
        settings = Settings(*chosen, limits=limits, certain=options.certain)
    except ValueError as error:
        parser.error(str(error))
    return worst([_report(path, settings, options.json) for path in options.certificates])


def _report(path: Path, settings: Settings, as_json: bool) -> int:
    try:
        verdict = timer(settings.limits.seconds)(check_file, path, settings)
    except Failure as failure:
        verdict = refusal(failure, None)
    except (OSError, ImportError) as error:
        print(printable(f"Cannot check {path}: {error}"), file=sys.stderr)
        return 2
    fields = asdict(verdict)
    if as_json:
        print(json.dumps(fields))
    else:
        title = f"{path}: {fields.pop('verdict')}" + " (partial: claims no signing)" * (verdict.task == "partial")
        lines = [title, *(f"  {name}: {value}" for name, value in fields.items() if value not in (None, ()))]
        print(*map(printable, lines), sep="\n")
    return EXIT_CODES[verdict.verdict]


if __name__ == "__main__":
    exit_with(lambda: main(sys.argv[1:]), whole_process=True)
