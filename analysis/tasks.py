from collections.abc import Callable
from contextlib import suppress

from celery import shared_task
from django.conf import settings

from analysis.recompute import refresh, stale_seasons
from analysis.recompute.broker import QueuedOnce, redis_client
from analysis.recompute.dispatch import Dispatcher
from analysis.recompute.follow_up import seasons_behind, take_turn
from analysis.recompute.job_lock import season_lock
from fieldforms.models import Season


@shared_task(base=QueuedOnce)
def recompute(season_id: int) -> None:
    _alone(refresh, season_id)


@shared_task(base=QueuedOnce)
def catch_up(season_id: int) -> None:
    # While this message waited, it stood in for any `recompute`.
    _alone(refresh if season_id in stale_seasons() else take_turn, season_id)


@shared_task(base=QueuedOnce)
def sweep() -> None:
    for season_id in stale_seasons():
        publish(season_id)
    for season_id in seasons_behind():
        publish_follow_up(season_id)


def _alone(job: Callable[[int], object], season_id: int) -> None:
    """If another worker has the season, leave it word to go round again, and stay free."""
    if not settings.REDIS_URL:  # it was called, and not sent
        job(season_id)
        return
    again, unfinished = f"escapement:season:{season_id}:again", False
    with season_lock(season_id, wait=False) as had:
        if not had:
            redis_client().set(again, 1, ex=3600)
            return
        with suppress(Season.DoesNotExist):  # deleted while its message waited
            unfinished = job(season_id) is True
    if redis_client().delete(again) or unfinished:
        publish_follow_up(season_id)


def dispatcher() -> Dispatcher:
    """With a broker it hands each job to a worker. Without one it does the work itself."""
    return Dispatcher(publish, publish_follow_up) if settings.REDIS_URL else Dispatcher()


def publish(season_id: int) -> None:
    # No retry: if this message is lost, the next sweep sends another.
    recompute.apply_async((season_id,), retry=False)


def publish_follow_up(season_id: int) -> None:
    catch_up.apply_async((season_id,), retry=False)
