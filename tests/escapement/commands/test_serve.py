import re
import sqlite3
import urllib.request
from contextlib import closing
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from escapement.config.home import secret_key
from escapement.demo.install import install_demo
from fieldforms.errors import InputError
from fieldforms.models import Token
from tests.cast import change
from tests.installations import wait_for

SEASON = "/api/v1/seasons/blossom-2005/"


@pytest.mark.slow
def test_the_demo_recomputes_on_its_own_and_keeps_rows_across_a_restart(install):
    laptop = install()
    server = laptop.serve("--demo")
    passwords = dict(re.findall(r"(\w+) +password (\w+)", server.log.read_text()))
    assert list(passwords) == ["crew", "leader", "regional"]
    assert len(set(passwords.values())) == 3

    token = laptop.run("token", "crew").stdout
    assert re.fullmatch(r"[0-9a-f]{40}\n", token)
    fish = change(date="2005-08-20", site="km 10+", length_mm=815, marked="N")
    laptop.request(SEASON + "sync/", token.strip(), {"changes": [fish]})

    def inspected():
        return laptop.request(SEASON + "estimate/", token.strip())["classes"]["large"]["inspected"]

    wait_for(lambda: inspected() == 271)
    wait_for(lambda: list(laptop.home.glob("backups/daily-*.zip")))
    server.terminate()
    assert server.wait() == 0
    laptop.serve("--demo")
    assert inspected() == 271


@pytest.mark.slow
def test_a_first_start_prints_a_link_and_a_busy_port_is_a_short_message(install):
    # No psycopg can be loaded, as on Windows on ARM.
    laptop = install(ESCAPEMENT_PROXY="127.0.0.1", PSYCOPG_IMPL="none")
    link = re.search(r"http\S+first-start\S+", laptop.serve().log.read_text())[0]
    with urllib.request.urlopen(link) as page:
        assert b"Create the first administrator" in page.read()
    assert laptop.request("/healthz") == {"status": "ok", "oldest_stale_estimate_seconds": None}

    # The server must pass a named proxy's header on, for the count of wrong passwords.
    secret = "x" * 32
    form = f"csrfmiddlewaretoken={secret}&username=ann&password=wrong".encode()
    headers = {"Cookie": f"csrftoken={secret}", "X-Forwarded-For": "203.0.113.7"}
    urllib.request.urlopen(urllib.request.Request(f"{laptop.url}/accounts/login/", form, headers))
    with closing(sqlite3.connect(laptop.home / "escapement.sqlite3")) as database:
        counted = database.execute("SELECT ip_address FROM axes_accessattempt").fetchall()
    assert counted == [("203.0.113.7",)]

    second = laptop.run("serve", "--port", laptop.url.rpartition(":")[2])
    assert second.returncode == 1
    assert "Address already in use" in second.stderr
    assert "Traceback" not in second.stderr


@pytest.mark.parametrize(
    ("environment", "cause"),
    [
        ({"DATABASE_URL": "mysql://fish"}, "DATABASE_URL must look like"),
        ({"DATABASE_URL": "postgresql://nobody@%2Fno-such-folder/fish"}, "database cannot be used"),
    ],
)
def test_a_wrong_setting_is_a_short_message(install, environment, cause):
    result = install(**environment).run("token", "crew")
    assert (result.returncode, cause in result.stderr, "Traceback" in result.stderr) == (
        1,
        True,
        False,
    )


def test_each_installation_makes_a_secret_key_of_its_own(tmp_path):
    first, second = secret_key(tmp_path / "a"), secret_key(tmp_path / "b")
    assert first != second
    assert (tmp_path / "a" / "secret-key").read_text() == first
    assert (tmp_path / "a" / "secret-key").stat().st_mode & 0o077 == 0


def test_the_demo_does_not_take_over_a_real_user(people):
    with pytest.raises(InputError, match="real user"):
        install_demo()


def test_a_token_is_stored_only_as_its_digest(people):
    output = StringIO()
    call_command("token", "leader", stdout=output)
    assert output.getvalue().strip() not in str(list(Token.objects.values()))
    with pytest.raises(CommandError, match='no user "nobody"'):
        call_command("token", "nobody")
