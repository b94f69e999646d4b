import threading

from analysis.recompute import dispatch
from analysis.recompute.dispatch import Dispatcher
from tests.installations import wait_for


def test_a_burst_of_changes_during_a_run_becomes_one_more_run(transactional_db):
    runs, burst_is_over = [], threading.Event()

    def run(season_id):
        runs.append(season_id)
        burst_is_over.wait(60)

    dispatcher = Dispatcher(run)
    dispatcher.start()
    dispatcher.notice(season_id=-1)
    wait_for(lambda: runs)
    for _ in range(1000):
        dispatcher.notice(season_id=-1)
    burst_is_over.set()
    wait_for(lambda: len(runs) > 1)
    dispatcher.notice(season_id=-2)
    wait_for(lambda: -2 in runs)
    dispatcher.stop()
    assert runs == [-1, -1, -2]


def test_a_lone_change_does_not_wait_for_a_pause(transactional_db, monkeypatch):
    for name, seconds in {"REST": 0, "PAUSE": 3600, "LONGEST_WAIT": 3600}.items():
        monkeypatch.setattr(dispatch, name, seconds)
    runs = []
    dispatcher = Dispatcher(runs.append)
    dispatcher.start()
    for count in 1, 2:
        dispatcher.notice(season_id=-1)
        wait_for(lambda count=count: len(runs) == count)
    dispatcher.stop()
    assert runs == [-1, -1]
