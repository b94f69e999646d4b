"""Users, their roles in projects, and their API tokens."""

import hashlib
import secrets

from django.contrib.auth.models import AbstractUser
from django.db import models, transaction
from django.db.models.signals import pre_delete
from django.dispatch import receiver

from fieldforms.models.seasons import Project


class Role(models.TextChoices):
    CREW = "crew", "Crew"
    LEADER = "leader", "Leader"
    REGIONAL = "regional", "Regional staff"


class User(AbstractUser):
    """A person who can sign in. An administrator is Django's superuser, and leads every project."""

    is_regional = models.BooleanField("regional staff", default=False)
    is_demo = models.BooleanField(default=False)

    def roles_in(self, project: Project) -> list[Role]:
        """Return every role that this person has in a project, the main one first.

        The permissions of the roles add up.
        """
        if self.is_superuser:
            roles = [Role.LEADER]
        else:
            roles = [Role(member.role) for member in self.memberships.filter(project=project)]
        return [*roles, Role.REGIONAL] if self.is_regional else roles

    def role_in(self, project: Project) -> Role | None:
        """Return this person's main role in a project, or None if they have none.

        What a person may do follows from all of `roles_in`, and not from this alone.
        """
        return next(iter(self.roles_in(project)), None)

    def projects(self) -> models.QuerySet[Project]:
        """Return the projects that this person may see."""
        if self.is_superuser or self.is_regional:
            return Project.objects.all()
        return Project.objects.filter(memberships__user=self)


class Membership(models.Model):
    user = models.ForeignKey(User, models.CASCADE, related_name="memberships")
    project = models.ForeignKey(Project, models.CASCADE, related_name="memberships")
    role = models.CharField(max_length=10, choices=Role.choices[:2])

    class Meta:
        constraints = [models.UniqueConstraint("user", "project", name="one_role_per_project")]

    def __str__(self) -> str:
        return f"{self.user}, {self.role} of {self.project}"


@transaction.atomic
def record_former_member(person: User, projects: models.QuerySet[Project]) -> None:
    """Add a person to the `former_people` of these projects.

    Rows of theirs may still be waiting on a tablet, and must arrive under their name.
    """
    for project in projects.select_for_update(no_key=True):
        project.former_people = sorted({*project.former_people, person.username})
        project.save(update_fields=["former_people"])


@receiver(pre_delete, sender=Membership)
def _on_membership_deleted(instance: Membership, **details: object) -> None:
    record_former_member(instance.user, Project.objects.filter(pk=instance.project_id))


class Token(models.Model):
    """A key to the REST API. Only its digest is stored, so a copy of the database opens nothing."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    digest = models.CharField(max_length=64, unique=True)
    name = models.CharField(max_length=100)
    created_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.name

    @classmethod
    def issue(cls, user: User, name: str) -> str:
        """Store a new token, and return its key, which cannot be shown again."""
        key = secrets.token_hex(20)
        cls.objects.create(user=user, name=name, digest=cls.digest_of(key))
        return key

    @staticmethod
    def digest_of(key: str) -> str:
        """Return the SHA-256 digest under which a key is stored."""
        return hashlib.sha256(key.encode()).hexdigest()
