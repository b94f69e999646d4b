import json
from functools import cached_property
from typing import Any

from django.conf import settings
from django.db import models

from fieldforms.models import Season


class Estimate(models.Model):
    """A season's latest result, with the revision that it was made from."""

    season = models.OneToOneField(Season, models.CASCADE, primary_key=True, related_name="estimate")
    # Text, because PostgreSQL's jsonb would lose the order of the size classes.
    result_json = models.TextField(blank=True)
    revision = models.BigIntegerField(default=-1)
    version = models.CharField(max_length=40, blank=True, help_text="Of the program that made it.")
    computed_at = models.DateTimeField(null=True, blank=True)
    # A run that fails leaves the last good result in place.
    failure = models.TextField(blank=True)
    failed_revision = models.BigIntegerField(null=True, blank=True)
    failed_at = models.DateTimeField(null=True, blank=True)

    def __str__(self) -> str:
        return f"{self.season} at revision {self.revision}"

    @classmethod
    def of(cls, season: Season) -> "Estimate":
        """The stored estimate, or an empty and stale one before the first run."""
        estimate = cls.objects.filter(season=season).first() or cls()
        estimate.season = season
        return estimate

    @cached_property
    def result(self) -> dict[str, Any] | None:
        return json.loads(self.result_json) if self.result_json else None

    @property
    def stale(self) -> bool:
        return self.revision < self.season.revision or self.version != settings.VERSION
