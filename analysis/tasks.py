"""The Celery tasks, and the dispatcher that sends them or runs their jobs itself."""

from collections.abc import Callable
from contextlib import suppress

from celery import shared_task
from django.conf import settings

from analysis.recompute import refresh, stale_seasons
from analysis.recompute.broker import QueuedOnce, redis_client
from analysis.recompute.dispatch import Dispatcher
from analysis.recompute.follow_up import follow_up_slice, seasons_due_follow_up
from analysis.recompute.job_lock import job_lock
from fieldforms.models import Season


@shared_task(base=QueuedOnce)
def recompute(season_id: int) -> None:
    """Refresh a season's estimate."""
    _run_exclusively(refresh, season_id)


@shared_task(base=QueuedOnce)
def catch_up(season_id: int) -> None:
    """Run a slice of a season's follow-up, or refresh its estimate if that is stale."""
    # While this message was queued, `QueuedOnce` dropped any `recompute` for the season.
    _run_exclusively(refresh if season_id in stale_seasons() else follow_up_slice, season_id)


@shared_task(base=QueuedOnce)
def sweep() -> None:
    """Queue a task for every season whose estimate or follow-up is due."""
    for season_id in stale_seasons():
        publish(season_id)
    for season_id in seasons_due_follow_up():
        publish_follow_up(season_id)


def _run_exclusively(job: Callable[[int], object], season_id: int) -> None:
    """Run a job under the season's job lock, and queue a follow-up if work remains.

    If another worker has the lock, set a flag that makes it run again, and return without waiting.
    """
    if not settings.REDIS_URL:  # called directly, not through a broker
        job(season_id)
        return
    rerun_key, unfinished = f"escapement:season:{season_id}:again", False
    with job_lock(season_id, wait=False) as acquired:
        if not acquired:
            redis_client().set(rerun_key, 1, ex=3600)
            return
        with suppress(Season.DoesNotExist):  # deleted while its message waited
            unfinished = job(season_id) is True
    if redis_client().delete(rerun_key) or unfinished:
        publish_follow_up(season_id)


def make_dispatcher() -> Dispatcher:
    """Return a dispatcher that sends jobs to Celery if there is a broker, or else runs them."""
    return Dispatcher(publish, publish_follow_up) if settings.REDIS_URL else Dispatcher()


def publish(season_id: int) -> None:
    """Queue the task that recomputes a season's estimate."""
    # No retry: if this message is lost, the next sweep sends another.
    recompute.apply_async((season_id,), retry=False)


def publish_follow_up(season_id: int) -> None:
    """Queue the task that runs a season's follow-up."""
    catch_up.apply_async((season_id,), retry=False)
