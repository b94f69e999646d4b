"""Deduplication of Celery messages, so that they do not pile up in Redis."""

from functools import cache
from typing import TYPE_CHECKING, Any, cast

from celery import Task
from django.conf import settings

if TYPE_CHECKING:  # a laptop has no use for it
    from redis import Redis

    BaseTask = Task[Any, Any]
else:
    BaseTask = Task


@cache
def redis_client() -> "Redis":
    """Return a client of the Redis to which Celery sends its messages."""
    from redis import Redis

    return Redis.from_url(settings.CELERY_BROKER_URL, **settings.CELERY_BROKER_TRANSPORT_OPTIONS)


class QueuedOnce(BaseTask):
    """A Celery task that is not sent while a message about the same season is queued.

    It looks in the queue itself. A marker kept beside the queue would outlive a lost message, or
    else expire while the workers are down.
    """

    def apply_async(self, args: Any = None, kwargs: Any = None, *more: Any, **options: Any) -> Any:
        if self.app.conf.task_always_eager:
            return super().apply_async(args, kwargs, *more, **options)
        season_id = args[0] if args else (kwargs or {}).get("season_id", "all")
        subject, client = f"escapement:season:{season_id}:", redis_client()
        with client.lock(f"{subject}sending", timeout=10, sleep=0.01, blocking_timeout=15):
            waiting = cast(list[bytes], client.lrange(self.app.conf.task_default_queue, 0, -1))
            if any(subject.encode() in message for message in waiting):
                return None
            options["headers"] = (options.get("headers") or {}) | {"subject": subject}
            return super().apply_async(args, kwargs, *more, **options)
