"""The single write path for rows.

Every row arrives through `record`, whether from a device, a file or a page.
"""

from fieldforms.sync.changes import Outcome, Sender, Status, Submission
from fieldforms.sync.recording import record, record_all

__all__ = ["Outcome", "Sender", "Status", "Submission", "record", "record_all"]
