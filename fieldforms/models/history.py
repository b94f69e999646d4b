"""A season's history: who changed what, when, and what it was before.

People are named by user name and not by key, so that history travels whole in an archive.
"""

from django.db import models
from django.utils import timezone

from fieldforms.models.seasons import Season


class Change(models.Model):
    """One edit to one row, with its cells before and after."""

    class Status(models.TextChoices):
        APPLIED = "applied"
        CONFLICT = "conflict"
        HELD = "held"
        DECLINED = "declined"  # held, and then turned down by the leader

    season = models.ForeignKey(Season, models.PROTECT, related_name="changes", db_index=False)
    change_id = models.UUIDField()
    table = models.CharField(max_length=40)
    row_id = models.UUIDField()
    status = models.CharField(max_length=10, choices=Status)
    base_revision = models.PositiveIntegerField()
    revision = models.PositiveIntegerField(help_text="The row's, afterwards.")
    after = models.JSONField(help_text="The cells that changed; while held, those that were sent.")
    before = models.JSONField(help_text="What they were; while held, what the sender saw.")
    author = models.CharField(max_length=150, blank=True)
    sent_by = models.CharField(max_length=150, blank=True)
    source = models.CharField(max_length=200, blank=True, help_text="The device or file.")
    made_at = models.DateTimeField(null=True, blank=True, help_text="By the device's clock.")
    received_at = models.DateTimeField(default=timezone.now)
    versions = models.JSONField(
        null=True,
        blank=True,
        help_text="If copies then met, or a conflict was settled: each cell's values that stood, "
        "and those that had been replaced.",
    )

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint("season", "change_id", name="change_once")]
        indexes = [
            models.Index("season", "row_id", name="change_row"),
            models.Index("season", name="change_held", condition=models.Q(status="held")),
        ]

    def __str__(self) -> str:
        return f"{self.status} change to {self.table} {self.row_id}"


APPLIED_STATUSES = (
    Change.Status.APPLIED.value,
    Change.Status.CONFLICT.value,
)  # those that reached their row


class Conflict(models.Model):
    """A value that arrived for a cell which someone else had changed meanwhile."""

    season = models.ForeignKey(Season, models.PROTECT, related_name="conflicts")
    change_id = models.UUIDField()
    table = models.CharField(max_length=40)
    row_id = models.UUIDField()
    column = models.CharField(max_length=40)
    stored = models.JSONField(null=True, blank=True)
    offered = models.JSONField(null=True, blank=True)
    offered_by = models.CharField(max_length=150, blank=True)
    settled_by = models.CharField(max_length=150, blank=True)
    settled_at = models.DateTimeField(null=True, blank=True)
    took_offered = models.BooleanField(default=False)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.column} of {self.table} {self.row_id}"


class ProtocolChange(models.Model):
    """One edit to a season's protocol, with the settings before and after."""

    season = models.ForeignKey(Season, models.PROTECT, related_name="protocol_changes")
    before = models.JSONField(help_text="The settings that changed, as they were.")
    after = models.JSONField()
    author = models.CharField(max_length=150, blank=True)
    received_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return ", ".join(self.after)
