import re

from tests.cast import ROOT


def test_djangos_deployment_checks_are_clean_in_the_regional_set_up(
    install, postgresql_url, redis_url
):
    region = install(
        DATABASE_URL=postgresql_url, REDIS_URL=redis_url, ESCAPEMENT_URL="https://fish.example.org"
    )
    result = region.run("check", "--deploy", "--fail-level", "WARNING")
    assert (result.returncode, result.stdout) == (
        0,
        "System check identified no issues (0 silenced).\n",
    ), result.stderr


def test_pages_may_run_only_scripts_from_this_server(client, db):
    policy = dict(
        rule.split(" ", 1)
        for rule in client.get("/accounts/login/")["Content-Security-Policy"].split("; ")
    )
    assert (policy["default-src"], "script-src" in policy) == ("'self'", False)


def test_no_template_has_a_script_that_the_policy_would_block():
    templates = list((ROOT / "templates").rglob("*.html"))
    inline = re.compile(r"<script(?![^>]*\bsrc=)|\son[a-z]+=|javascript:")
    assert templates
    assert [path.name for path in templates if inline.search(path.read_text())] == []
