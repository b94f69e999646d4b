"""The Celery application: `celery -A escapement worker`, and `celery -A escapement beat`."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "escapement.settings")

app = Celery("escapement")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks(["analysis"])
app.set_default()
