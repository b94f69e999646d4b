"""A crew's path in Firefox and WebKit. Chromium's is in tests/browser/entry/test_offline.py."""

import os
import re
import shutil
import sqlite3
import subprocess
import urllib.request
from contextlib import closing
from urllib.parse import urlsplit

import pytest

from escapement.camp.addresses import local_name
from tests.installations import wait_for
from tests.needs import FIREFOX, WEBKIT, needs

ENTRY = "/seasons/blossom-2005/entry/"
ENTER = "\ue007"  # in WebDriver's table of keys
SHEET = "#spawning_ground?date=2005-08-20&site=km+10%2B"


@pytest.fixture
def webdriver(monkeypatch):
    monkeypatch.setenv("SE_OFFLINE", "true")  # or Selenium would fetch drivers, and report on us
    monkeypatch.setenv("SE_AVOID_STATS", "true")
    from selenium import webdriver

    return webdriver


def shows(browser, text):
    def page():
        return browser.execute_script("return document.body?.innerText") or ""  # between pages

    try:
        wait_for(lambda: text in page(), seconds=45)
    except AssertionError:
        pytest.fail(f"{browser.current_url} does not show {text!r}, but:\n{page()}")


def first_visit(browser, url, server):
    password = re.search(r"crew +password (\w+)", server.log.read_text())[1]
    browser.get(url + ENTRY)
    browser.find_element("name", "username").send_keys("crew")
    browser.find_element("name", "password").send_keys(password + ENTER)
    shows(browser, "The forms open and save here with no link.")
    shows(browser, "All sent")


def reload(browser):
    # WebKit's driver would go to the network for a reload of its own.
    browser.execute_script("document.body.replaceChildren(); location.reload()")


def enter_a_fish(browser, length, unsent):
    browser.execute_script("location.hash = arguments[0]", SHEET)
    [cell] = wait_for(lambda: browser.find_elements("id", "cell-length_mm"))
    cell.click()
    cell.send_keys(f"{length}{ENTER}")
    shows(browser, f"No link · {unsent} unsent")
    wait_for(lambda: not browser.find_elements("css selector", "[data-state=saving]"))


def stop(server):
    server.terminate()
    server.wait()


def lengths_after_reconnecting(browser, laptop, *arguments):
    laptop.serve("--port", urlsplit(laptop.url).port, *arguments)
    shows(browser, "All sent")
    with closing(sqlite3.connect(laptop.home / "escapement.sqlite3")) as database:
        query = "SELECT after ->> 'length_mm' FROM fieldforms_change WHERE author = 'crew'"
        return sorted(length for (length,) in database.execute(query))


@needs("firefox-esr", "geckodriver", "certutil", reason=FIREFOX)
def test_firefox_over_https_with_the_root_trusted(webdriver, installed_demo, tmp_path):
    name = local_name()
    server = installed_demo.serve("--demo", "--https")
    port, profile = urlsplit(installed_demo.url).port, tmp_path / "profile"
    profile.mkdir()
    options = webdriver.FirefoxOptions()
    options.binary_location = shutil.which("firefox-esr")
    options.accept_insecure_certs = False
    # Browsers trust loopback whatever its certificate. Under this name it is a laptop in a camp.
    options.set_preference("network.dns.localDomains", name)
    options.set_preference("dom.storageManager.prompt.testing", True)
    options.set_preference("dom.storageManager.prompt.testing.allow", True)
    for argument in ("-headless", "-profile", str(profile)):
        options.add_argument(argument)

    def firefox():
        return webdriver.Firefox(options, webdriver.FirefoxService(shutil.which("geckodriver")))

    with urllib.request.urlopen(f"http://127.0.0.1:{port}/connect/root.crt") as root:
        trust = ["certutil", "-d", f"sql:{profile}", "-A", "-a", "-n", "camp", "-t", "C,,"]
        subprocess.run(trust, input=root.read(), check=True)
    url = f"https://{name}:{port}"
    with firefox() as browser:
        browser.get(f"http://{name}:{port}/")
        shows(browser, "This device trusts the server.")
        first_visit(browser, url, server)
        shows(browser, "Ready for the field")
        stop(server)
        enter_a_fish(browser, 815, "1 row")
    with firefox() as browser:
        browser.get(f"{url}/entry/")
        shows(browser, "1 row only on this device")
        enter_a_fish(browser, 705, "2 rows")
        assert lengths_after_reconnecting(browser, installed_demo, "--https") == [705, 815]


@pytest.fixture
def display(installed_demo):
    screen = installed_demo.start("Xvfb", "-displayfd", "1", "-nolisten", "tcp")
    return ":" + wait_for(lambda: re.search(r"^\d+$", screen.log.read_text(), re.M))[0]


@needs("WebKitWebDriver", "Xvfb", reason=WEBKIT)
@pytest.mark.filterwarnings("ignore:setting remote_server_addr")  # Selenium, of its own call
def test_webkit(webdriver, installed_demo, display):
    """Its driver keeps no profile, so a reload stands in for a restart."""
    server = installed_demo.serve("--demo")
    environment = os.environ | {"DISPLAY": display, "WEBKIT_DISABLE_COMPOSITING_MODE": "1"}
    service = webdriver.WebKitGTKService(shutil.which("WebKitWebDriver"), env=environment)
    with webdriver.WebKitGTK(webdriver.WebKitGTKOptions(), service) as browser:
        first_visit(browser, installed_demo.url, server)
        stop(server)
        enter_a_fish(browser, 815, "1 row")
        reload(browser)
        shows(browser, "No link · 1 row unsent")
        enter_a_fish(browser, 705, "2 rows")
        assert lengths_after_reconnecting(browser, installed_demo) == [705, 815]
