"""`pytest --ds tests.settings_postgresql` runs the suite on the server at TEST_DATABASE_URL."""

import os

import dj_database_url

from tests.settings import *  # noqa: F403

server = dj_database_url.parse(os.environ["TEST_DATABASE_URL"])
DATABASES = {"default": server | {"TEST": {"NAME": f"escapement_suite_{os.getpid()}"}}}
