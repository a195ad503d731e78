"""The job of `certkit audit`: the proved error of an answer that some other tool made."""
