"""Groups of a table's rows that look alike. Nothing here is trusted; docs/balance.md has the method."""

from certkit.balance.display import CAUTION, table_frame, table_lines
from certkit.balance.engine import assign_rows, settle_vectors
from certkit.balance.measures import column_records, distribution_warning
from certkit.balance.wishes import Groups, constraints_from, parse_shares

__all__ = [
    "CAUTION",
    "Groups",
    "assign_rows",
    "column_records",
    "constraints_from",
    "distribution_warning",
    "parse_shares",
    "settle_vectors",
    "table_frame",
    "table_lines",
]
