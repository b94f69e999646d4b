"""The real settings, in a scratch data folder and away from any real database or broker."""

import atexit
import os
import shutil
import tempfile

scratch = tempfile.mkdtemp(prefix="escapement-tests-")
atexit.register(shutil.rmtree, scratch, ignore_errors=True)
os.environ["ESCAPEMENT_HOME"] = scratch
for name in (
    *("CELERY_BROKER_URL", "DATABASE_URL", "REDIS_URL", "SECRET_KEY"),
    *("ESCAPEMENT_BACKUPS", "ESCAPEMENT_DEBUG", "ESCAPEMENT_PROXY", "ESCAPEMENT_URL"),
):
    os.environ.pop(name, None)
# Playwright keeps an event loop in the test's thread, though the tests are not asynchronous.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"

from escapement.settings import *  # noqa: E402, F403
from escapement.settings import DATABASES  # noqa: E402

# A file and not memory, so that threads meet the same locks as in a real installation.
DATABASES["default"] |= {"CONN_MAX_AGE": 0, "TEST": {"NAME": f"{scratch}/test.sqlite3"}}
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Or every test client would list all the static files. The browser tests' server still does.
WHITENOISE_AUTOREFRESH = True
