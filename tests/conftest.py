import gc
import os
import shutil
import signal
import uuid
from contextlib import ExitStack
from functools import cache

import pytest
from command_line import CommandLine, CommandLineProcess
from kglattice.client import Archive, connect, db
from kglattice.cypher.database.connection import Address, Database
from support import discard_server, free_port, program, shared

WITH_LARGE_GRAPHS = {"test_random_datasets_equal_the_definitions", "test_largest_sets_with_and_without_the_index"}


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
        patch.delenv("COLUMNS", raising=False)  # which would set the width of tables
        patch.setenv("KGLATTICE_HOME", str(folder))
        patch.setenv("KGLATTICE_NEO4J_HEAP", "1g")
        patch.setenv("KGLATTICE_NEO4J_PAGE_CACHE", "256m")
        patch.setenv("OPENBLAS_NUM_THREADS", "1")  # its threads spin at the start of each command
        # These JVMs live briefly, so the optimising compiler and the verifier would take much of their time.
        quick = "-XX:TieredStopAtLevel=1 -XX:+UnlockDiagnosticVMOptions -XX:-BytecodeVerificationRemote"
        # That shrinks the room for compiled code to 48 MB, which Neo4j fills, and then compiles the same code again.
        patch.setenv("JDK_JAVA_OPTIONS", f"{quick} -XX:ReservedCodeCacheSize=240m")
        patch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)  # or each command would compile the package again
        yield folder
        discard_server(folder)


@pytest.fixture(scope="session")
def server(home):
    """One real Neo4j for all tests, each under a graph name of its own."""
    # Graphs come and go so quickly here that Neo4j would plan every query again every ten seconds.
    (home / "neo4j").mkdir(exist_ok=True)
    (home / "neo4j" / "extra.conf").write_text("dbms.cypher.min_replan_interval=1h\n")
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
def stored_history(server, cli):
    """Gives the graph of a real history, which is loaded when it is first asked for. Not to be changed."""

    @cache
    def load(name):
        cli.run("load", *shared("data", "histories", name).glob("*.xz"), "--graph", name, "--engine", "local")
        return opened.enter_context(connect(name))

    with ExitStack() as opened:
        yield load


@pytest.fixture(scope="session")
def archived_history(tmp_path_factory):
    """Gives the archive of a real history, which is made when it is first asked for. Not to be changed."""

    @cache
    def create(name):
        files = shared("data", "histories", name).glob("*.xz")
        return Archive(tmp_path_factory.mktemp(name) / "a.kga").create(*files)

    return create


@pytest.fixture(scope="session")
def spark(home):
    from kglattice.loader.engines.spark.session import spark_context
    from kglattice.loader.options import EngineOptions
    from pyspark.sql import SparkSession

    # viewfs:// is a file system that only Hadoop's client can read, here mounted over the local one.
    conf = {"spark.hadoop.fs.viewfs.mounttable.test.linkFallback": "file:///"}
    with spark_context(EngineOptions(conf=conf), home) as context:
        yield SparkSession(context)


@pytest.fixture(scope="session")
def chromium():
    from playwright.sync_api import sync_playwright

    path = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
    path = program(path, "Chromium on the PATH, or in CHROMIUM")
    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
        browser = playwright.chromium.launch(executable_path=path, args=quiet)
        yield browser
        browser.close()


@pytest.fixture
def firefox(tmp_path):
    """The system's own. Marionette drives it, since Playwright needs a build of its own."""
    from marionette_driver.marionette import Marionette

    path = program(shutil.which("firefox-esr") or shutil.which("firefox"), "Firefox on the PATH")
    log = str(tmp_path / "firefox.log")
    browser = Marionette(bin=path, headless=True, port=free_port(), workspace=str(tmp_path), gecko_log=log)
    try:
        browser.start_session()
        yield browser
    finally:
        browser.cleanup()


@pytest.fixture
def page(chromium):
    """Fails the test if the page asks for anything beyond loopback, or if a script of it throws."""
    context = chromium.new_context(viewport={"width": 1300, "height": 1000})
    faults = []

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


@pytest.fixture(scope="session")
def cli():
    return CommandLine()


@pytest.fixture(scope="session")
def cli_process():
    return CommandLineProcess()


def lane_of(item):
    """The tests of a lane run in one process, so that only one process starts each shared server and warms it up."""
    markers = {marker.name for marker in item.iter_markers()}
    if "server" in item.fixturenames:
        return "neo4j"
    if "spark" in markers and {"spark", "either"} & set(item.fixturenames):
        return "spark"
    if "archived_history" in item.fixturenames:
        return "archives"
    if {"server", "spark"} & markers:
        return item.name  # it starts servers of its own
    return "releases" if item.path.name.startswith("test_real_") else item.path.name  # those share their comparisons


@pytest.hookimpl(tryfirst=True)  # before xdist reads the lanes
def pytest_collection_modifyitems(items):
    def turn(item):
        """The longest lanes go first, so that neither process is left to run one alone at the end."""
        needs_java = bool(item.get_closest_marker("server") or item.get_closest_marker("spark"))
        # The first datasets bring indexes, and Neo4j forgets every plan when it gets one.
        adds_indexes = "slides" in item.fixturenames
        # A full database slows the tests that look at all of it.
        fills_database = "stored_history" in item.fixturenames or item.originalname in WITH_LARGE_GRAPHS
        clears_plans = item.name.startswith("test_plans_")
        within_lane = not adds_indexes, clears_plans, fills_database
        return lane_of(item) != "neo4j", lane_of(item) != "spark", not needs_java, *within_lane

    for item in items:
        for name in {"server", "spark"} & set(item.fixturenames):
            item.add_marker(name)
        item.add_marker(pytest.mark.xdist_group(lane_of(item)))
    items.sort(key=turn)


def pytest_collection_finish():
    """The libraries that the tests import make a million lasting objects, which each collection would go through."""
    gc.freeze()
    gc.set_threshold(50_000)
