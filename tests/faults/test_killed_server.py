import random
import time

import pytest

from tests.faults.crews import Crews, estimate, stored_ids
from tests.faults.restarts import restart
from tests.installations import wait_for

KILLS = 20


@pytest.mark.slow
@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
def test_sigkill_during_writes_loses_and_doubles_nothing(install, request, database):
    if database == "postgresql":
        installation = install(DATABASE_URL=request.getfixturevalue("own_postgresql").url)
    else:
        installation = request.getfixturevalue("installed_demo")
    server, chance = installation.serve("--demo"), random.Random(1)
    token = installation.run("token", "crew").stdout.strip()

    with Crews(installation, token) as crews:
        for _ in range(KILLS):
            heard = len(crews.acknowledged)
            wait_for(lambda heard=heard: len(crews.acknowledged) > heard)
            time.sleep(chance.uniform(0, 0.1))  # so that it dies at different points of a write
            server.kill()
            server.wait()
            server = restart(installation)

    assert crews.cut_off >= KILLS / 2  # the kills really did land in the middle of requests
    assert sorted(stored_ids(installation, token)) == sorted(crews.acknowledged)
    wait_for(lambda: estimate(installation, token) == (len(crews.acknowledged), False))
