import itertools
import os
import random
import resource
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from types import SimpleNamespace

import pytest
from command_line import COMMAND, messages
from kglattice.algebra import StoreError
from support import failing_write, load_history, random_history, stopped_before_write, stored, wait_until, write

HISTORY = random_history(random.Random(7), 4, subjects=14, properties="abcde")


def answers(kg):
    """What readers see. A set's stored neighbours are left out: they are true, but thin out while sets are added."""
    found = [kg.query(name) for name in ("sets", "properties", "diff", "property_changes", "forecast", "affected")]
    counts = [kg.query("count", {"properties": list(wanted)}) for wanted in ("a", "cd")]
    return found, counts, [version.key for version in kg.versions()], kg.changes().statements


def test_a_loader_killed_at_each_stage(new_graph, tmp_path, home):
    """Each attempt gets further than the last, and starts from the wreck that it left."""
    kg = new_graph()
    clean = new_graph()
    replacement = write(tmp_path / "new" / "v2.nt", HISTORY[3])
    for graph in (kg, clean):
        load_history(graph, tmp_path, HISTORY[:3])
    old = answers(kg)
    clean.load(replacement, replace=True)
    new = answers(clean)
    seen = []
    for stop_at in (1, 2, 5, 10, 14, 18, 21, 24, 27, 30):
        with stopped_before_write(stop_at, "load", replacement, "--replace", "--graph", kg.graph) as loader:
            loader.kill()
        seen.append([old, new].index(answers(kg)))
        if seen[-1]:
            break
    assert seen == sorted(seen) and len(seen) > 3 and seen[-1] == 1
    kg.load(replacement, replace=True)
    assert stored(kg) == stored(clean)
    assert list((home / "scratch").iterdir()) == []


def fails_and_is_finished(kg, act, fail_at, before, after):
    """Whether `act` got as far as the failing write. Either way, it leaves the graph in the state `after`."""
    failed = False
    with failing_write(fail_at):
        try:
            act()
        except StoreError:
            failed = True
    if failed:
        assert answers(kg) in (before.answers, after.answers), fail_at
        act()
    assert stored(kg) == after.stored, fail_at
    return failed


def state_of(kg):
    return SimpleNamespace(answers=answers(kg), stored=stored(kg))


def test_a_failure_before_every_single_write_of_a_replacement(kg, tmp_path):
    """Two contents take turns, so that each attempt starts from what the last one left."""
    load_history(kg, tmp_path, HISTORY[:3])
    sources = [tmp_path / "v3.nt", write(tmp_path / "other.nt", HISTORY[3])]
    states = [state_of(kg)]
    kg.load(sources[1], version="v3", replace=True)
    states.append(state_of(kg))
    for fail_at in itertools.count(1):
        old = fail_at % 2
        act = partial(kg.load, sources[1 - old], version="v3", replace=True)
        if not fails_and_is_finished(kg, act, fail_at, states[old], states[1 - old]):
            break
    assert fail_at > 8


@pytest.mark.thorough
def test_a_failure_before_every_single_write_of_a_removal(kg, tmp_path):
    load_history(kg, tmp_path, HISTORY[:3])
    before = state_of(kg)
    kg.remove("v3")
    after = state_of(kg)
    for fail_at in itertools.count(1):
        kg.load(tmp_path / "v3.nt")
        assert stored(kg) == before.stored
        if not fails_and_is_finished(kg, partial(kg.remove, "v3"), fail_at, before, after):
            break
    assert fail_at > 8


def test_a_second_loader_waits_and_a_dead_one_does_not_block(kg, server, tmp_path):
    first = write(tmp_path / "v1.nt", HISTORY[0])
    second = write(tmp_path / "v2.nt", HISTORY[1])
    elsewhere = {"KGLATTICE_HOME": str(tmp_path / "home"), "NEO4J_URI": server.uri, "NEO4J_PASSWORD": server.password}
    with stopped_before_write(4, "load", first, "--graph", kg.graph) as holder:
        command = [*COMMAND, "load", second, "--graph", kg.graph, "--engine", "local"]
        with subprocess.Popen(command, env=os.environ | elsewhere, stderr=subprocess.PIPE, text=True) as waiter:
            assert "Waiting for it to finish" in waiter.stderr.readline()
            assert kg.versions() == []
            holder.kill()
            assert waiter.wait(60) == 0
    assert [version.name for version in kg.versions()] == ["v2"]
    with pytest.raises(StoreError, match="the home that loaded it"):
        kg.load(first)


def test_loads_at_once_take_turns(new_graph, tmp_path):
    kg = new_graph()
    clean = new_graph()
    load_history(clean, tmp_path, HISTORY)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda number: new_graph(kg.graph).load(tmp_path / f"v{number}.nt"), range(1, 5)))
    assert stored(kg) == stored(clean)


def test_a_disk_that_fills_during_extraction(new_graph, tmp_path):
    kg = new_graph()
    clean = new_graph()
    large = write(tmp_path / "v9.nt", {f"s{random.Random(i).random()}": "ab" for i in range(20_000)})
    for graph in (kg, clean):
        load_history(graph, tmp_path, HISTORY[:2])
    before = stored(kg)
    done = subprocess.run(
        [*COMMAND, "load", large, "--graph", kg.graph, "--engine", "local"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000)),
        capture_output=True,
        text=True,
    )
    assert (done.returncode, len(messages(done.stderr))) == (1, 1) and "Make room" in done.stderr, done.stderr
    assert stored(kg) == before
    kg.load(large)
    clean.load(large)
    assert stored(kg) == stored(clean)


def test_ctrl_c_does_not_wait_for_a_running_query(kg, database):
    endless = f"UNWIND range(1, 1000000) AS a UNWIND range(1, 1000000) AS b RETURN sum(a % b) AS {kg.graph}"

    def running():
        return any(row["currentQuery"] == endless for row in database.read("SHOW TRANSACTIONS YIELD currentQuery"))

    with subprocess.Popen([*COMMAND, "query", endless], stderr=subprocess.PIPE, text=True) as asking:
        try:
            wait_until(running)
            asking.send_signal(signal.SIGINT)
            assert asking.wait(60) == 130 and "Traceback" not in asking.stderr.read()
        finally:
            asking.kill()
    wait_until(lambda: not running())
