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
    matched = models.JSONField(
        default=list,
        blank=True,
        help_text="The ids of the rows in its file that were stored already.",
    )
    imported_by = models.CharField(max_length=150)
    imported_at = models.DateTimeField(default=timezone.now)
    undone_by = models.CharField(max_length=150, blank=True)
    undone_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name

    def made(self, change_key: int) -> bool:
        """Return whether the season's change with this primary key is one of this import's."""
        return self.after_change < change_key <= self.last_change

    def changes(self) -> models.QuerySet[Change]:
        """Return the changes that this import made."""
        return self.season.changes.filter(pk__gt=self.after_change, pk__lte=self.last_change)


class ConfirmedLayout(models.Model):
    """What a project has said that the files with one set of headings mean."""

    project = models.ForeignKey(Project, models.CASCADE, related_name="layouts")
    table = models.CharField(max_length=40)
    signature = models.CharField(max_length=64, help_text="A digest of the headings.")
    year = models.PositiveIntegerField(help_text="Of the season that last used it.")
    targets = models.JSONField(help_text="What each column was read as.")
    answers = models.JSONField(help_text="By question key.")
    tracked = models.JSONField(help_text="The columns in which a new value is asked about.")
    used_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["used_at"]
        constraints = [models.UniqueConstraint("project", "table", "signature", name="layout_once")]

    def __str__(self) -> str:
        return f"A layout of {self.table}"


class RememberedAnswer(models.Model):
    """A project's answer about a code or a site's name, which holds in a file of any layout."""

    project = models.ForeignKey(Project, models.CASCADE, related_name="remembered_answers")
    question = models.CharField(max_length=400)
    answer = models.CharField(max_length=100)

    class Meta:
        constraints = [models.UniqueConstraint("project", "question", name="answer_once")]

    def __str__(self) -> str:
        return f"{self.question} {self.answer}"
