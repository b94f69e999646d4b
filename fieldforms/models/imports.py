"""The records of files that leaders have imported."""

from django.db import models
from django.utils import timezone

from fieldforms.models.history import Change
from fieldforms.models.seasons import Project, Season


class Import(models.Model):
    """One imported file, whose changes are stored together and can be undone together."""

    season = models.ForeignKey(Season, models.PROTECT, related_name="imports")
    key = models.UUIDField(unique=True)
    name = models.CharField(max_length=150)
    account = models.JSONField(help_text="The counts, notes and rows left out, as previewed.")
    # Writers to a season take turns, so its changes between these keys are this import's.
    after_change = models.BigIntegerField()
    last_change = models.BigIntegerField()
    imported_by = models.CharField(max_length=150)
    imported_at = models.DateTimeField(default=timezone.now)
    undone_by = models.CharField(max_length=150, blank=True)
    undone_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name

    def changes(self) -> models.QuerySet[Change]:
        """Return the changes that this import made."""
        return self.season.changes.filter(pk__gt=self.after_change, pk__lte=self.last_change)


class RememberedAnswer(models.Model):
    """A project's answer to an import question, such as what a heading or a code means."""

    project = models.ForeignKey(Project, models.CASCADE, related_name="remembered_answers")
    question = models.CharField(max_length=400)
    answer = models.CharField(max_length=100)

    class Meta:
        constraints = [models.UniqueConstraint("project", "question", name="answer_once")]

    def __str__(self) -> str:
        return f"{self.question} {self.answer}"
