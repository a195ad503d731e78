"""The job of `certkit assign`: groups of a table's rows that look alike in every column."""
