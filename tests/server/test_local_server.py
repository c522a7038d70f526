import os
import random
import shutil
import signal
import socket
import subprocess
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from unittest import mock

import psutil
import pytest
from kglattice.algebra import StoreError, UsageError
from kglattice.client import connect, db
from kglattice.cypher.diagram.stored import StoredDiagram
from kglattice.cypher.versions import bulk_import, publishing
from support import (
    discard_server,
    graph_of,
    load_history,
    random_history,
    stopped_before_write,
    stored,
    write,
    write_typed,
)

pytestmark = pytest.mark.server
HISTORY = random_history(random.Random(3), 3)


@pytest.fixture
def own_home(tmp_path):
    yield tmp_path / "own home"
    discard_server(tmp_path / "own home")


def test_it_is_private(server, home, cli):
    process = psutil.Process(server.pid)
    listening = [one.laddr.ip for one in process.net_connections() if one.status == psutil.CONN_LISTEN]
    assert len(listening) == 2 and set(listening) <= {"127.0.0.1", "::ffff:127.0.0.1"}
    assert (home / "neo4j" / "password").stat().st_mode & 0o077 == 0
    logs = [path.read_text(errors="replace") for path in (home / "neo4j").rglob("*.log")]
    assert not any(server.password in text for text in [*logs, *process.cmdline(), repr(server)])
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(server.browser) as page:
        assert b"Neo4j Browser" in page.read()
    assert cli.json("db", "status") == server._asdict()


def test_another_servers_failures_get_one_line(server, cli_process):
    remote = {"NEO4J_URI": server.uri, "NEO4J_PASSWORD": server.password}
    refused = cli_process.error("versions", **remote | {"NEO4J_PASSWORD": "hunter2"})
    assert "refused the password" in refused and "hunter2" not in refused
    assert "no database 'other'" in cli_process.error("versions", **remote, NEO4J_DATABASE="other")
    assert "hunter2" not in cli_process.error("versions", NEO4J_URI="bolt://neo4j:hunter2@127.0.0.1:1")
    assert "bolt://localhost" in cli_process.error("versions", NEO4J_URI=server.browser.partition("?")[0])
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        assert "Cannot reach" in cli_process.error("versions", NEO4J_URI=f"bolt://127.0.0.1:{closed.getsockname()[1]}")


def test_a_start_that_cannot_work_says_why(server, cli, own_home, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"Port {port} is in use" in cli.error("db", "start", KGLATTICE_HOME=own_home, KGLATTICE_BOLT_PORT=port)
    assert "Install Java 17" in cli.error("db", "start", KGLATTICE_HOME=own_home, JAVA_HOME="", PATH=tmp_path)
    (java := tmp_path / "bin" / "java").parent.mkdir()
    java.write_text("#!/bin/sh\necho 'openjdk version \"1.8.0_292\"' >&2\n")
    java.chmod(0o755)
    assert "is Java 8. Install" in cli.error("db", "start", KGLATTICE_HOME=own_home, JAVA_HOME=tmp_path)
    assert not db.status(home=own_home).running
    (tmp_path / "project" / "neo4j" / "conf").mkdir(parents=True)
    assert "not kglattice's" in cli.error("db", "start", KGLATTICE_HOME=tmp_path / "project")
    assert [path.name for path in (tmp_path / "project" / "neo4j").rglob("*")] == ["conf"]


def check_as_a_read_only_store(home, last_source, expected, expected_diff):
    """Serve a home's database as a team would share it, and ask it directly and through its routing table."""
    (home / "neo4j" / "extra.conf").write_text("server.databases.default_to_read_only=true\n")
    served = db.start(home=home)
    for uri in (served.uri, served.uri.replace("bolt", "neo4j")):
        with connect(home=home, uri=uri, password=served.password) as kg:
            assert stored(kg) == expected
            assert (kg.check(), kg.diff("v1", "v3")) == ([], expected_diff)
            assert kg.profile().sizes and kg.query("findings") and len(kg.changelog()) == 2
            for writing in (lambda: kg.check(repair=True), lambda: kg.load(last_source), lambda: kg.remove("v1")):
                with pytest.raises(StoreError, match=r"refused to write: .*(read-only|takes writes)"):
                    writing()
    with connect(home=home.with_name("reader"), uri=served.uri, password=served.password) as kg:
        assert kg.sets() and kg.changes() and kg.query("classes")
        with pytest.raises(StoreError, match="KGLATTICE_HOME"):
            kg.profile()


def test_one_server_survives_a_race_a_kill_a_full_disk_and_a_restore(cli, cli_process, own_home, tmp_path):
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(lambda _: cli_process.json("db", "start", KGLATTICE_HOME=own_home), range(2))
    assert first == second and first["running"]
    with connect("clean", home=own_home) as clean:
        load_history(clean, tmp_path, HISTORY)
        expected = stored(clean)
        expected_diff = clean.diff("v1", "v3")
    with connect(home=own_home) as kg:
        load_history(kg, tmp_path, HISTORY[:2])
        earlier = kg.sets(), kg.changes()
    with stopped_before_write(7, "load", tmp_path / "v3.nt", "--engine", "local", KGLATTICE_HOME=own_home) as loader:
        os.kill(first["pid"], signal.SIGKILL)
        loader.send_signal(signal.SIGCONT)
        assert loader.wait(60) == 1
        assert loader.stderr.read().startswith("Error: Lost the connection")
    with connect(home=own_home) as kg:
        assert (kg.sets(), kg.changes()) == earlier
        # From here the server can write no more, as on a full disk.
        psutil.Process(db.status(home=own_home).pid).rlimit(psutil.RLIMIT_FSIZE, (1, 1))
        with pytest.raises(StoreError, match="disk"):
            kg.load(tmp_path / "v3.nt")
        assert (kg.sets(), kg.changes()) == earlier
        assert "interrupted" in kg.check()[0].cause
        kg.load(tmp_path / "v3.nt")
        assert stored(kg) == expected
    assert not cli.json("db", "stop", KGLATTICE_HOME=own_home)["running"]
    subprocess.run(["tar", "-C", own_home, "-czf", tmp_path / "backup.tar.gz", "."], check=True)
    shutil.rmtree(own_home)
    (restored := tmp_path / "restored").mkdir()
    subprocess.run(["tar", "-C", restored, "-xzf", tmp_path / "backup.tar.gz"], check=True)
    try:
        check_as_a_read_only_store(restored, tmp_path / "v3.nt", expected, expected_diff)
    finally:
        discard_server(restored)


def test_the_importer_gives_the_same_store_and_spares_a_users_data(own_home, tmp_path, monkeypatch):
    history = [*HISTORY, {"s": ['say"so",', "é"]}]
    sources = [write(tmp_path / f"v{number}.nt", subjects) for number, subjects in enumerate(history, 1)]
    sources += [write_typed(tmp_path / f"v{number}.nt", {"s": f"Class{number} a"}) for number in (5, 6)]
    monkeypatch.setattr(bulk_import, "WORTHWHILE_SETS", 1)
    imports = mock.Mock(wraps=bulk_import.write_import_files)
    monkeypatch.setattr(bulk_import, "write_import_files", imports)

    # A home whose server never ran gets every edge from the importer.
    with connect(home=own_home) as kg:
        with mock.patch.object(StoredDiagram, "_write_edges") as edges_over_bolt:
            kg.load(*sources)
        assert imports.call_count == 1
        assert not any(len(call.args[2].covers) for call in edges_over_bolt.call_args_list)
        with connect("clean", home=own_home) as clean:
            clean.load(*sources)
            expected = stored(clean)
        assert imports.call_count == 1
        assert stored(kg) == expected

        # A database that holds only the user's data is not replaced.
        for version in kg.versions():
            kg.remove(version.name)
        graph_of(kg).database.write([("MATCH (n) DETACH DELETE n", {}), ("CREATE (:Mine)", {})])
        kg.load(write(tmp_path / "again.nt", HISTORY[0]))
        assert imports.call_count == 1
        assert kg.query("MATCH (n:Mine) RETURN count(n) AS n") == [{"n": 1}]
    discard_server(own_home)
    shutil.rmtree(own_home)

    # Nor is one with only an index of the user's. Once that is gone, the running server's empty database is.
    with connect('a "graph", here', home=own_home) as kg:
        graph = graph_of(kg)
        graph.database.write([("CREATE INDEX mine FOR (n:Mine) ON n.a", {})])
        assert bulk_import.import_diagram(graph.server, "g", None, "import", tmp_path, graph.progress) is False
        graph.database.write([("DROP INDEX mine", {})])
        kg.load(*sources)
        assert imports.call_count == 2
        assert stored(kg) == expected
        assert kg.check() == []

    # A server of the user's own is filled from files, which need no server to write.
    server = graph.server
    stopped_uri = server.status().uri
    server.stop()
    folder = tmp_path / "for the importer"
    with connect("own", home=own_home, uri=stopped_uri, password="unused") as kg:
        assert {loaded.status for loaded in kg.load(*sources, importer_files=folder)} == {"in files"}
        with pytest.raises(UsageError, match="not empty"):
            kg.load(*sources, importer_files=folder)
    for file in folder.iterdir():
        file.rename(server.state.folder / file.name)
    server.admin(server.state.folder, "database", "import", "full", "neo4j", "@options.txt", "--overwrite-destination")
    running = db.start(home=own_home)
    with connect("own", home=tmp_path / "other home", uri=running.uri, password=running.password) as kg:
        with mock.patch.object(publishing, "update") as over_bolt:
            assert {loaded.status for loaded in kg.load(*sources)} == {"added"}
        assert not over_bolt.called
        assert stored(kg) == expected
        assert kg.check() == []
