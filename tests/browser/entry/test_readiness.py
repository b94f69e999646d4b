"""What a device tells its crew and its leader about itself, and about its link."""

import json
import threading

from playwright.sync_api import expect

from escapement.camp.certificates import CertificateAuthority
from escapement.camp.laptop import ENVIRON_KEY, Laptop
from tests.browser.crew import ENTRY, answering, send_now, settled, sheet, states, type_first_fish
from tests.cast import enter
from tests.installations import wait_for

# An iPad's Safari says that it is a Mac.
IPAD = {"user_agent": "Mozilla/5.0 (Macintosh; Intel Mac OS X) Safari/605.1.15", "has_touch": True}
PERSISTING = """() => {
    navigator.storage.persist = async () => Boolean(navigator.storage.persisted = async () => true);
}"""
THREE_DAYS_SLOW = "{ const now = Date.now; Date.now = () => now() - 3 * 86_400_000; }"
# As Safari 15, and with two minutes passing in a second.
HASTY_SAFARI_15 = """{
    delete AbortSignal.timeout;
    const later = setTimeout;
    window.setTimeout = (then, ms, ...rest) => later(then, ms === 120_000 ? 1000 : ms, ...rest);
}"""


def test_crew_and_leader_see_what_a_device_lacks(visit, as_user, people, season):
    def leader_sees(words):
        return words in leader.get(f"/seasons/{season.slug}/review/").text

    leader = as_user("leader")
    enter(season, "captures", tag_number="3201")
    page = visit("crew", ENTRY)
    expect(page.get_by_text("The forms open and save here with no link.")).to_be_visible()
    expect(page.get_by_text("with 1 tag as of the last link")).to_be_visible()
    expect(page.get_by_text("The browser may clear unsent rows")).to_be_visible()
    expect(page.get_by_role("heading", name="Not ready for the field")).to_be_visible()
    expect(page.get_by_text("Install the forms first")).to_have_count(0)
    wait_for(lambda: leader_sees("Storage may be cleared"))

    page.get_by_role("button", name="Ask it to keep them").click()
    expect(page.get_by_text("It was asked, and would not promise.")).to_be_visible()
    page.reload()
    expect(page.get_by_role("heading", name="Ready for the field, with one")).to_be_visible()
    page.evaluate(PERSISTING)
    page.get_by_role("button", name="Ask it to keep them").click()
    expect(page.get_by_role("heading", name="Ready for the field", exact=True)).to_be_visible()
    wait_for(lambda: leader_sees("Ready for the field"))

    page.evaluate(THREE_DAYS_SLOW)
    send_now(page)
    expect(page.get_by_text("The clock is 3 days behind the server's")).to_be_visible()
    wait_for(lambda: leader_sees("Clock differs"))


def test_an_ipad_is_led_to_install_before_it_signs_in(visit):
    page = visit(None, "/accounts/login/", **IPAD)
    expect(page.get_by_text("Install the forms first")).to_be_visible()
    page.goto("/entry/")
    expect(page.get_by_text("Install the forms first")).to_be_visible()
    page.add_init_script("navigator.standalone = true")
    page.reload()
    expect(page.get_by_role("link", name="Sign in and choose a season")).to_be_visible()
    expect(page.get_by_text("Install the forms first")).to_have_count(0)


def test_rows_from_before_https_can_still_be_carried(visit, server, people, tmp_path):
    page = settled(
        visit("crew", sheet(), base_url=server.url.replace("127.0.0.1", "camp-laptop.test"))
    )
    laptop = {ENVIRON_KEY: Laptop("0.0.0.0", 8000, CertificateAuthority(tmp_path).root)}
    server.fault = lambda application, environ, start: application(environ | laptop, start)
    type_first_fish(page)
    expect(page.get_by_text("The server now uses HTTPS")).to_be_visible()
    page.reload()
    with page.expect_download() as download:
        page.get_by_role("button", name="Save a carry file").click()
    [change] = json.loads(download.value.path().read_text())["changes"]
    assert change["fields"]["length_mm"] == 815


def redirecting(application, environ, start_response):
    start_response("302 Found", [("Location", "/portal")])
    return []


def test_no_link_says_why_or_what_to_check(visit, server, people):
    page = visit("crew", ENTRY)
    expect(page.locator("#status")).to_have_text("All sent")

    def says(words):
        send_now(page)
        expect(page.get_by_text(words)).to_be_visible()

    portal = "the Wi-Fi's own sign-in page"
    for fault, words in [
        (redirecting, portal),
        (answering("502 Bad Gateway", ""), "Escapement is not running there"),
        (answering("511 Network Authentication Required", "<h1>Pay</h1>"), portal),
        (answering("200 OK", '{"until": ', "application/json"), "the link dropped"),
    ]:
        server.fault = fault
        says(words)
    page.context.route("**/api/**", lambda route: route.abort())
    says(f"Is the server still at {server.url.removeprefix('http://')}?")
    page.context.set_offline(True)
    says("This device is on no network")


def test_in_safari_15_a_request_that_hangs_does_not_stop_the_sending(visit, server, people):
    page = visit("crew", "/healthz")
    page.add_init_script(HASTY_SAFARI_15)
    page.goto(sheet())
    settled(page)
    over = threading.Event()

    def hang_once(application, environ, start_response):
        if environ["REQUEST_METHOD"] != "POST":
            return application(environ, start_response)
        server.fault = None
        over.wait(60)
        return answering("504 Gateway Timeout", "")(application, environ, start_response)

    server.fault = hang_once
    type_first_fish(page)
    wait_for(lambda: server.fault is None)
    send_now(page)
    try:
        states(page, "sent")
    finally:
        over.set()
