"""The search for groups under constraints. Nothing here is trusted; docs/balance.md has the method."""

from certkit.grouping.wishes import Groups, constraints_from, parse_shares

__all__ = ["Groups", "constraints_from", "parse_shares"]
