"""What a crew does, in words that the browser tests share."""

from urllib.parse import urlencode

from playwright.sync_api import expect

ENTRY = "/seasons/chilkat-2022/entry/"
PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
# Sex, no adipose clip, length, spawning, lower punch given, none there before, no upper punch.
A_FISH = "fn815synn\n"


def sheet(table="spawning_ground", date="2022-08-15", site="Kelsall River", entry=ENTRY):
    return f"{entry}#{table}?{urlencode({'date': date, 'site': site})}"


def ready(page):
    """Wait until the form can be typed in, and the app is kept for use with no network."""
    expect(page.locator(".editor")).to_be_visible()
    page.evaluate("navigator.serviceWorker?.ready.then(() => true)")
    return page


def settled(page):
    """Wait until the first exchange with the server is over."""
    expect(page.locator("#status")).to_have_text("All sent")
    return ready(page)


def type_first_fish(page, keys=A_FISH):
    """On an empty sheet the cursor also stops at the gear, which then carries over."""
    page.keyboard.type("s" + keys)


def lines(page):
    return page.locator(".lines .line")


def states(page, *expected):
    expect(lines(page)).to_have_count(len(expected))
    for line, state in zip(lines(page).all(), expected, strict=True):
        expect(line).to_have_attribute("data-state", state)


def correct(page, column, keys, line=0):
    lines(page).nth(line).locator(f"[data-name={column}]").click()
    page.keyboard.type(keys + "\n")


def send_now(page):
    page.evaluate("dispatchEvent(new Event('online'))")


def outbox(page):
    """The changes on the device's disk, read from outside the app."""
    return page.evaluate(
        """() => new Promise((resolve) => {
            indexedDB.open("escapement").onsuccess = ({ target: { result: database } }) => {
                const store = database.transaction("outbox").objectStore("outbox");
                store.getAll().onsuccess = (event) => {
                    database.close();
                    resolve(event.target.result.map((entry) => entry.change));
                };
            };
        })"""
    )


def answering(status, body, content_type="text/html", only="/api/"):
    """A fault: something other than the server answers."""

    def fault(application, environ, start_response):
        if not environ["PATH_INFO"].startswith(only):
            return application(environ, start_response)
        start_response(status, [("Content-Type", content_type)])
        return [body.encode()]

    return fault


def losing_replies(application, environ, start_response):
    """A fault: the server does its work, and the link drops before the device hears of it."""
    if not environ["PATH_INFO"].startswith("/api/"):
        return application(environ, start_response)
    application(environ, lambda *_: None).close()
    start_response("200 OK", [("Content-Type", "application/json"), ("Content-Length", "500")])
    return [b'{"results": [']


def tap(page, *names):
    for name in names:
        page.get_by_role("button", name=name, exact=True).tap()
