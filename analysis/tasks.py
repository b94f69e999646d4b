from celery import shared_task

from analysis.recompute import refresh, stale_seasons


@shared_task
def recompute(season_id: int) -> None:
    refresh(season_id)


@shared_task
def sweep() -> None:
    for season_id in stale_seasons():
        publish(season_id)


def publish(season_id: int) -> None:
    # No retry, and it expires: if this message is lost, the next sweep sends another.
    recompute.apply_async((season_id,), retry=False, expires=300)
