"""Projects and their seasons."""

import uuid
from functools import cached_property

from django.db import models
from django.urls import reverse

from fieldforms.protocol import Protocol, read_protocol


class Project(models.Model):
    """One river's study, year after year."""

    name = models.CharField(max_length=100, unique=True)
    slug = models.SlugField(max_length=110, unique=True)
    former_people = models.JSONField(default=list, blank=True, help_text="By user name.")

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("project", args=[self.slug])


class Season(models.Model):
    """One year of a project, with its protocol and its revision counter."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="seasons")
    slug = models.SlugField(max_length=60, unique=True)
    year = models.PositiveSmallIntegerField()
    settings = models.JSONField(help_text="The protocol, as JSON. Read it through `protocol`.")
    # Every change raises it by one. It says which estimates are stale, and what a device lacks.
    revision = models.PositiveBigIntegerField(default=0)
    # Revisions of another copy of the season mean nothing here; a device that sees a new
    # edition fetches everything again.
    edition = models.UUIDField(default=uuid.uuid4)

    class Meta:
        ordering = ["project__name", "-year", "slug"]

    def __str__(self) -> str:
        return f"{self.project} {self.year}"

    def get_absolute_url(self) -> str:
        return reverse("season", args=[self.slug])

    @cached_property
    def protocol(self) -> Protocol:
        return read_protocol(self.settings)

    @property
    def locked(self) -> bool:
        return bool(self.settings.get("finished"))
