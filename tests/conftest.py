import json
import os
import shutil
import signal
import subprocess
import sys
import uuid

import pytest
from kglattice.client import connect, db
from kglattice.cypher.database.connection import Address, Database


@pytest.fixture(scope="session", autouse=True)
def home(tmp_path_factory):
    """No test sees the user's own home or server."""
    folder = tmp_path_factory.mktemp("home")
    # A run that a script starts in the background ignores Ctrl-C, and so would every command that it tests.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith(("NEO4J_", "KGLATTICE_"))]:
            if name != "KGLATTICE_CACHE":
                patch.delenv(name)
        patch.setenv("KGLATTICE_HOME", str(folder))
        patch.setenv("KGLATTICE_NEO4J_HEAP", "1g")
        # These JVMs live briefly, so the optimising compiler and the verifier would take much of their time.
        quick = "-XX:TieredStopAtLevel=1 -XX:+UnlockDiagnosticVMOptions -XX:-BytecodeVerificationRemote"
        patch.setenv("JDK_JAVA_OPTIONS", quick)
        patch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)  # or each command would compile the package again
        yield folder
        db.stop()


@pytest.fixture(scope="session")
def server(home):
    """One real Neo4j for all tests, each under a graph name of its own."""
    return db.start()


@pytest.fixture(scope="session")
def database(server):
    """For tests that write behind kglattice's back."""
    with Database(Address(server.uri, server.username, server.password)) as opened:
        yield opened


@pytest.fixture
def new_graph(server):
    opened = []

    def make(name=None, **arguments):
        opened.append(connect(name or f"g{uuid.uuid4().hex[:10]}", **arguments))
        return opened[-1]

    yield make
    for store in opened:
        store.close()


@pytest.fixture
def kg(new_graph):
    return new_graph()


@pytest.fixture(scope="session")
def spark(home):
    from kglattice.loader.engines.spark_session import spark_session
    from kglattice.loader.options import EngineOptions

    # viewfs:// is a file system that only Hadoop's client can read, here mounted over the local one.
    conf = {"spark.hadoop.fs.viewfs.mounttable.test.linkFallback": "file:///"}
    with spark_session(EngineOptions(conf=conf), home) as session:
        yield session


@pytest.fixture(scope="session")
def chromium():
    from playwright.sync_api import sync_playwright

    path = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, ("chromium", "google-chrome"))), None)
    if path is None:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("needs Chromium on the PATH, or in CHROMIUM")
    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
        browser = playwright.chromium.launch(executable_path=path, args=quiet)
        yield browser
        browser.close()


@pytest.fixture
def page(chromium):
    """Fails the test if the page asks for anything beyond loopback, or if a script of it throws."""
    context, faults = chromium.new_context(viewport={"width": 1300, "height": 1000}), []

    def guard(route):
        if route.request.url.startswith(("http://127.0.0.1:", "file:")):
            route.continue_()
        else:
            faults.append(route.request.url)
            route.abort()

    context.route("**/*", guard)
    opened = context.new_page()
    opened.on("pageerror", lambda error: opened.url.startswith("file:") and faults.append(error))
    opened.on("websocket", lambda socket: socket.url.startswith("ws://127.0.0.1:") or faults.append(socket.url))
    yield opened
    context.close()
    assert faults == []


class Cli:
    command = (sys.executable, "-m", "kglattice.client")

    def run(self, *arguments, status=0, **environment):
        done = subprocess.run(
            [*self.command, *map(str, arguments)],
            capture_output=True,
            text=True,
            timeout=300,
            env=os.environ | {key: str(value) for key, value in environment.items()},
        )
        assert done.returncode == status, done.stderr
        return done

    def json(self, *arguments, **environment):
        return json.loads(self.run(*arguments, "--json", **environment).stdout)

    def error(self, *arguments, **environment):
        """The one line that a failure prints."""
        done = self.run(*arguments, status=1, **environment)
        lines = [line for line in done.stderr.splitlines() if not line.startswith("Using ")]
        assert len(lines) == 1 and lines[0].startswith("Error: "), done.stderr
        assert done.stdout == ""
        return lines[0]


@pytest.fixture(scope="session")
def cli():
    return Cli()


def pytest_collection_modifyitems(items):
    # The longest files go first, so that neither process is left to run one alone at the end.
    items.sort(key=lambda item: item.path.name not in ("test_local_server.py", "test_spark.py"))
    for item in items:
        for name in {"server", "spark"} & set(item.fixturenames):
            item.add_marker(name)
