"""The command line. Each command imports its numerical libraries only when it runs."""

from typing import NoReturn


def main(arguments: list[str] | None = None) -> NoReturn:
    """Run the command in `arguments`, or this process's own, and raise `SystemExit`."""
    try:
        from proofs_check.processes import exit_with
    except KeyboardInterrupt:
        raise SystemExit(130) from None

    def program() -> int:
        from certkit.cli.commands import dispatch

        return dispatch(arguments)

    exit_with(program, whole_process=arguments is None)
