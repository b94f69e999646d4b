"""The WSGI application.

Importing it also starts the thread that dispatches recompute jobs.
"""

import os

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "escapement.settings")
application = get_wsgi_application()

# These need Django set up.
from analysis.tasks import make_dispatcher  # noqa: E402
from escapement.celery import app  # noqa: E402, F401  (tasks publish through it)

make_dispatcher().start()
