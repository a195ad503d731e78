"""How far apart a table's groups are, column by column."""

from certkit.columns.display import table_frame, table_lines
from certkit.columns.measures import column_records, distribution_warning

__all__ = ["column_records", "distribution_warning", "table_frame", "table_lines"]
