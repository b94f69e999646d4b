"""The records behind the review pages: flags, proofread sheets and devices."""

from django.db import models
from django.utils import timezone

from fieldforms.columns import Cells
from fieldforms.models.seasons import Season

IMPLAUSIBLE_LENGTH = {"code": "implausible", "column": "length_mm"}
# What a device needs before it goes offline, and what the leader is told if it lacks that.
READINESS = {
    "opens_offline": "Does not open offline",
    "storage_persistent": "Storage may be cleared",
    "has_season": "Lacks part of the season and its tags",
    "clock_right": "Clock differs from the server's",
}


class FlagQuerySet(models.QuerySet["Flag"]):
    def standing(self) -> "FlagQuerySet":
        """Return the flags that have not been cleared, whether accepted or not."""
        return self.filter(cleared_at=None)

    def open(self) -> "FlagQuerySet":
        """Return the flags that are neither cleared nor accepted."""
        return self.standing().filter(accepted_at=None)

    def of_length(self) -> "FlagQuerySet":
        """Return the flags on implausible lengths."""
        return self.filter(**IMPLAUSIBLE_LENGTH)

    def accepted_lengths(self) -> list[Cells]:
        """Return the implausible lengths that a leader has accepted, each with its row's id."""
        flags = self.of_length().standing().exclude(accepted_at=None)
        return [
            {
                "id": str(flag.row_id),
                "length_mm": flag.context["value"],
                "season_revision": flag.season_revision,
            }
            for flag in flags
        ]


class Flag(models.Model):
    """A check's warning about certain values in a row. It is cleared when they change."""

    season = models.ForeignKey(Season, models.PROTECT, related_name="flags", db_index=False)
    table = models.CharField(max_length=40)
    row_id = models.UUIDField()
    code = models.CharField(max_length=40)
    column = models.CharField(max_length=40)
    context = models.JSONField(help_text="The values that the doubt is about.")
    message = models.TextField()
    season_revision = models.PositiveBigIntegerField(help_text="When it last changed.")
    raised_at = models.DateTimeField(default=timezone.now)
    cleared_at = models.DateTimeField(null=True, blank=True)
    accepted_at = models.DateTimeField(null=True, blank=True)
    accepted_by = models.CharField(max_length=150, blank=True)
    reason = models.TextField(blank=True)

    objects = FlagQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]
        indexes = [
            models.Index("season", "row_id", name="flag_row"),
            models.Index("season", "season_revision", name="flag_changed"),
        ]

    def __str__(self) -> str:
        return self.message

    def describe(self) -> dict[str, str]:
        """Return the flag as the REST API gives it."""
        return {"code": self.code, "field": self.column, "message": self.message}


class Proofreading(models.Model):
    """A record that one day's sheet was read against the paper.

    It lapses when a row of that sheet changes.
    """

    season = models.ForeignKey(Season, models.PROTECT, related_name="proofreadings")
    table = models.CharField(max_length=40)
    date = models.DateField()
    site = models.CharField(max_length=100)
    season_revision = models.PositiveBigIntegerField(help_text="The sheet's, when it was read.")
    rows = models.PositiveIntegerField()
    read_by = models.CharField(max_length=150)
    read_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.table}, {self.site}, {self.date}"


class Device(models.Model):
    """A browser that crews enter rows in."""

    season = models.ForeignKey(Season, models.PROTECT, related_name="devices")
    device_id = models.UUIDField()
    name = models.CharField(max_length=100)
    user = models.CharField(max_length=150)
    session_key = models.CharField(max_length=40, blank=True)
    waiting = models.PositiveIntegerField(default=0, help_text="Changes that it had yet to send.")
    readiness = models.JSONField(default=dict, help_text="Empty if it has not said.")
    reported_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["reported_at"]
        constraints = [models.UniqueConstraint("season", "device_id", name="device_once")]

    def __str__(self) -> str:
        return self.name

    @property
    def shortcomings(self) -> list[str]:
        """Return a message for each way in which the device said it is not ready for the field."""
        return [words for need, words in READINESS.items() if self.readiness.get(need) is False]
