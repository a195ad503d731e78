"""How far apart a table's groups are, column by column."""

from certkit.columns.display import table_frame, table_lines
from certkit.columns.measures import balance_of, column_records

__all__ = ["balance_of", "column_records", "table_frame", "table_lines"]
