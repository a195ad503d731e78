"""What every job shares. Importing this package loads no numerical library."""

from certkit.jobs.request import GroupingJob, Job, KeepingJob, Shares, WalkingJob, Watcher

__all__ = ["GroupingJob", "Job", "KeepingJob", "Shares", "WalkingJob", "Watcher"]
