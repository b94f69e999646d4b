"""The signal that tells other apps of a change to a season."""

from django.dispatch import Signal

# Sent with `season_id`, after the commit, whenever a season's revision has gone up.
season_changed = Signal()
