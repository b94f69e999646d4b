"""The one write path. Every row arrives through `record`, from a device, a file or a page."""

from fieldforms.sync.changes import Outcome, Sender, Status, Submission
from fieldforms.sync.recording import record, record_all

__all__ = ["Outcome", "Sender", "Status", "Submission", "record", "record_all"]
