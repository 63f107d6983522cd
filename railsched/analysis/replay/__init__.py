"""The real solver's steps, recorded and put into words for the walkthrough.

Start at `walkthrough.Walkthrough`; `steps` has the records that it is made of.

| algorithm | is recorded by | and put into words by |
| --- | --- | --- |
| 1 | `one_track.log` | `one_track.narration` |
| 2 | `repair` | `rounds` |
| 3 and 4 | `repair` | `repair_steps` |

`lessons` and `exercises` supply small scenarios, and `scope` cuts a user's down to size.
"""
