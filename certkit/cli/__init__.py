"""The command line. Each command imports its numerical libraries only when it runs."""

from typing import NoReturn

from proofs_check.processes import exit_with


def main(arguments: list[str] | None = None) -> NoReturn:
    """Run the command in `arguments`, or this process's own, and raise `SystemExit`."""

    def program() -> int:
        from certkit.cli.commands import dispatch

        return dispatch(arguments)

    exit_with(program, whole_process=arguments is None)
