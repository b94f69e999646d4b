"""What the leader's review queue keeps."""

from django.db import models
from django.utils import timezone

from fieldforms.columns import Cells
from fieldforms.models.seasons import Season

UNLIKELY_LENGTH = {"code": "implausible", "column": "length_mm"}
# What a device needs before it leaves any link, and what the leader is told if it lacks that.
READINESS = {
    "opens_offline": "Does not open offline",
    "storage_persistent": "Storage may be cleared",
    "has_season": "Lacks part of the season and its tags",
    "clock_right": "Clock differs from the server's",
}


class FlagQuerySet(models.QuerySet["Flag"]):
    def standing(self) -> "FlagQuerySet":
        """Flags whose cause is still there, accepted or not."""
        return self.filter(cleared_at=None)

    def open(self) -> "FlagQuerySet":
        return self.standing().filter(accepted_at=None)

    def of_length(self) -> "FlagQuerySet":
        return self.filter(**UNLIKELY_LENGTH)

    def accepted_lengths(self) -> list[Cells]:
        """The unlikely lengths that a person vouches for, each with the id of its row."""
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
    """A doubt about a row. It is about certain values, and is cleared when they change."""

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
        """As the REST API tells of it."""
        return {"code": self.code, "field": self.column, "message": self.message}


class Proofreading(models.Model):
    """One day's sheet, read against the paper. It lapses when a row of that sheet changes."""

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
        return [words for need, words in READINESS.items() if self.readiness.get(need) is False]
