"""Algorithm 1 on one track, put into words from the log that the algorithm itself keeps.

`log` runs it, `departures` says why a train leaves when it does, `collisions` says why a run
fails, and `narration` makes the steps and their questions of these.
"""

from railsched.analysis.replay.one_track.collisions import collision
from railsched.analysis.replay.one_track.narration import record_track

__all__ = ["collision", "record_track"]
