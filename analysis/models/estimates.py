"""The records that background jobs store, each with the revision that it was made from."""

import json
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

from django.conf import settings
from django.db import models
from django.utils import timezone

from fieldforms.models import Season

if TYPE_CHECKING:  # or every command would wait for pandas
    from analysis.season import Result


def describe_error(error: Exception) -> str:
    """Return the text to store for an error that stopped a job."""
    return f"{type(error).__name__}: {error}"


class Computed(models.Model):
    """A record that is computed from one revision of a season, and goes stale when it changes."""

    revision = models.BigIntegerField(default=-1)
    version = models.CharField(max_length=40, blank=True, help_text="Of the program that made it.")
    failure = models.TextField(blank=True)

    season: Any  # each kind has its own relation to one

    class Meta:
        abstract = True

    @classmethod
    def of(cls, season: Season) -> Self:
        """Return the season's record, or an empty, stale one before the first run."""
        stored = cls._default_manager.filter(season=season).first() or cls()
        stored.season = season
        return stored

    @classmethod
    def fresh(cls) -> "models.QuerySet[Self]":
        """Return the records that are not stale."""
        return cls._default_manager.filter(
            revision__gte=models.F("season__revision"), version=settings.VERSION
        )

    @property
    def stale(self) -> bool:
        return self.revision < self.season.revision or self.version != settings.VERSION


class StoredResult(Computed):
    # Text, because PostgreSQL's jsonb would lose the order of the size classes.
    result_json = models.TextField(blank=True)
    computed_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        abstract = True

    @cached_property
    def result(self) -> "Result | None":
        return json.loads(self.result_json) if self.result_json else None

    @property
    def current_result(self) -> "Result | None":
        """Return the result, or None if another version made it, since its shape may differ."""
        return self.result if self.version == settings.VERSION else None


class Estimate(StoredResult):
    """A season's latest result, with the revision that it was made from."""

    season = models.OneToOneField(Season, models.CASCADE, primary_key=True, related_name="estimate")
    # A run that fails leaves the last good result in place.
    failed_revision = models.BigIntegerField(null=True, blank=True)
    failed_at = models.DateTimeField(null=True, blank=True)

    def __str__(self) -> str:
        return f"{self.season} at revision {self.revision}"

    @property
    def season_is_over(self) -> bool:
        """Return whether the result, of whichever version, found the season to be over."""
        return bool(self.result and "stage" in self.result and self.result["stage"]["over"])


class Timeline(Computed):
    """The goal class through the season: its marks, and its escapement as of each survey day."""

    season = models.OneToOneField(Season, models.CASCADE, primary_key=True, related_name="timeline")
    marks = models.JSONField(default=dict, help_text="Fish marked, by date.")
    days = models.JSONField(default=list, help_text="Each a `timeline.Day`, in order.")
    spare_days = models.JSONField(default=list, help_text="Those of a run that had to give way.")

    def __str__(self) -> str:
        return f"{self.season}, day by day"

    @property
    def current_days(self) -> list[Any]:
        """Return the days, or none if another version made them, since their shape may differ."""
        return self.days if self.version == settings.VERSION else []


class Question(StoredResult):
    """A result that a page requested, computed by a background job because it needs a bootstrap.

    It has the same interface as an `Estimate`, so one page can show either.
    """

    season = models.ForeignKey(Season, models.CASCADE, related_name="questions", db_index=False)
    key = models.CharField(max_length=64, help_text="A digest of what was asked.")
    asked = models.JSONField(help_text="The arguments of `on_request.ask`.")
    # An answer is kept up to date only while someone is looking at it.
    wanted_revision = models.BigIntegerField(default=0)
    wanted_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [models.UniqueConstraint("season", "key", name="question_once")]

    def __str__(self) -> str:
        return f"{self.season}: {self.asked}"

    @property
    def fish(self) -> list[tuple[str, str]] | None:
        """Return the table and id of each fish, for a question that asked for a list of fish."""
        if not self.result_json:
            return None
        return [(table, row_id) for table, row_id in json.loads(self.result_json)["fish"]]
