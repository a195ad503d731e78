"""The failures that certkit reports. Each message names the cause and, where there is one, the remedy."""


class CertkitError(Exception):
    """Base of every failure that certkit expects. `exit_code` is what the command line exits with."""

    exit_code = 3


class InputError(CertkitError, ValueError):
    """The input or an option cannot be used."""

    exit_code = 2


class SearchError(CertkitError):
    """The search ran out of moves or resources before it had an answer."""
