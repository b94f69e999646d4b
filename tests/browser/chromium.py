"""Which Chromium the tests drive, and how."""

import shutil

NAMES = ("chromium-headless-shell", "chromium", "chromium-browser")
LAUNCH = {
    # With none on PATH, Playwright uses the one that scripts/test had it fetch.
    "executable_path": next(filter(None, map(shutil.which, NAMES)), None),
    "args": [
        # Browsers trust loopback as they do HTTPS. Under this name it is a laptop on plain HTTP.
        "--host-resolver-rules=MAP camp-laptop.test 127.0.0.1",
        # Drawing directly is less work than drawing on an emulated graphics card.
        "--disable-gpu",
        "--disable-software-rasterizer",
    ],
}
LAPTOP = {"width": 1366, "height": 768}
