"""Crews that keep sending until they hear back, as devices do."""

import http.client
import threading
import time

from tests.cast import change

SEASON = "/api/v1/seasons/blossom-2005/"
DAY = "2005-08-31"  # on which the demo has no fish
NO_ANSWER = (OSError, http.client.HTTPException, ValueError)
MOST_BATCHES = 2000


def a_fish():
    return change(date=DAY, site="km 10+", size_class="large", marked="N")


class Crews:
    """Crews that write for as long as their `with` block lasts.

    `acknowledged` is what the server confirmed.
    """

    def __init__(self, installation, token, count=2):
        self.installation, self.token = installation, token
        self.acknowledged, self.cut_off, self.unexpected = [], 0, []
        self.stopping = threading.Event()
        self.threads = [threading.Thread(target=self.write, daemon=True) for _ in range(count)]

    def __enter__(self):
        for thread in self.threads:
            thread.start()
        return self

    def __exit__(self, *error):
        self.stopping.set()
        for thread in self.threads:
            thread.join(60)
        assert not self.unexpected

    def write(self):
        for _ in range(MOST_BATCHES):
            if self.stopping.is_set():
                return
            batch = [a_fish() for _ in range(3)]
            results = self.send(batch)
            self.unexpected += [r for r in results if r["status"] not in ("applied", "duplicate")]
            self.acknowledged += [sent["id"] for sent in batch]

    def send(self, batch):
        deadline = time.monotonic() + 90
        while time.monotonic() < deadline:
            try:
                return self.installation.request(SEASON + "sync/", self.token, {"changes": batch})[
                    "results"
                ]
            except NO_ANSWER as error:
                self.cut_off += not isinstance(
                    getattr(error, "reason", None), ConnectionRefusedError
                )
                time.sleep(0.05)
        return [{"status": "never answered"}]


def stored_ids(installation, token):
    ids, path = [], f"{SEASON}spawning_ground/?date={DAY}&page_size=5000"
    while path:
        page = installation.request(path, token)
        ids += [row["id"] for row in page["results"]]
        path = page["next"] and page["next"].removeprefix(installation.url)
    return ids


def estimate(installation, token):
    """Return the large fish inspected beyond the demo's 270, and the estimate's `stale`."""
    reply = installation.request(SEASON + "estimate/", token)
    return reply["classes"]["large"]["inspected"] - 270, reply["stale"]
