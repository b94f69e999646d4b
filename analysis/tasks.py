from celery import shared_task
from django.conf import settings

from analysis.recompute import refresh, stale_seasons
from analysis.recompute.dispatch import Dispatcher
from analysis.recompute.follow_up import follow_up, seasons_behind


@shared_task
def recompute(season_id: int) -> None:
    refresh(season_id)


@shared_task
def catch_up(season_id: int) -> None:
    follow_up(season_id)


@shared_task
def sweep() -> None:
    for season_id in stale_seasons():
        publish(season_id)
    for season_id in seasons_behind():
        publish_follow_up(season_id)


def dispatcher() -> Dispatcher:
    """With a broker it hands each job to a worker. Without one it does the work itself."""
    return Dispatcher(publish, publish_follow_up) if settings.REDIS_URL else Dispatcher()


def publish(season_id: int) -> None:
    # No retry, and it expires: if this message is lost, the next sweep sends another.
    recompute.apply_async((season_id,), retry=False, expires=300)


def publish_follow_up(season_id: int) -> None:
    catch_up.apply_async((season_id,), retry=False, expires=30)
