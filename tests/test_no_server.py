"""What works with no database: the diff of two files, the doctor, and fetching the server."""

import hashlib
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from kglattice.algebra import SetupError
from kglattice.base.progress import Progress
from kglattice.client import compare
from kglattice.cypher.server import jars
from support import WORKED_V1, WORKED_V2, write


@pytest.fixture
def files(tmp_path):
    return write(tmp_path / "old.nt", WORKED_V1), write(tmp_path / "new.ttl", WORKED_V2)


def test_two_files_need_no_database(cli, files, tmp_path):
    changes = compare(*files)
    assert (changes.stayed, changes.moved, changes.created, changes.deleted) == (1, 3, 3, 1)
    printed = cli.run("diff", *files, "--format", "markdown", KGLATTICE_HOME=tmp_path / "home").stdout
    assert "| `ex:s` | 2 | 2 | +1 | -1 |" in printed and "| 1 | `-ex:s` |" in printed
    assert not (tmp_path / "home" / "neo4j").exists()


@pytest.mark.parametrize(
    ("limits", "status"),
    [(["--max-lost", "50%", "--max-deleted", 1], 0), (["--max-lost", 0.49], 3), (["--max-deleted", "19%"], 3)],
)
def test_thresholds_gate_a_release(cli, files, limits, status):
    assert ("Over the limit" in cli.run("diff", *files, "--limit", 1, *limits, status=status).stdout) == bool(status)


def test_the_doctor_says_what_to_install(cli, tmp_path):
    assert all(finding["ok"] for finding in cli.json("doctor"))
    printed = cli.run("doctor", status=1, PATH=tmp_path, JAVA_HOME="", KGLATTICE_CACHE=tmp_path).stdout
    assert "Install Java 17" in printed and "without Maven" in printed


@pytest.fixture
def repository(tmp_path, monkeypatch):
    """Serves two made-up jars on loopback, and pins them."""
    paths = {"org.a:one:1.0": "org/a/one/1.0/one-1.0.jar", "org.a:two:2:linux": "org/a/two/2/two-2-linux.jar"}
    for coordinates, path in paths.items():
        (tmp_path / "served" / path).parent.mkdir(parents=True)
        (tmp_path / "served" / path).write_text(coordinates)
    (tmp_path / "pins").write_text("".join(f"{hashlib.sha256(one.encode()).hexdigest()} {one}\n" for one in paths))
    monkeypatch.setattr(jars, "_PINS", tmp_path / "pins")
    with ThreadingHTTPServer(
        ("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path / "served")
    ) as served:
        threading.Thread(target=served.serve_forever, args=(0.01,)).start()
        monkeypatch.setenv("KGLATTICE_MAVEN_REPOSITORY", f"http://127.0.0.1:{served.server_port}/")
        for name, value in {"KGLATTICE_CACHE": tmp_path / "cache", "PATH": tmp_path, "no_proxy": "127.0.0.1"}.items():
            monkeypatch.setenv(name, str(value))
        yield tmp_path / "served" / paths["org.a:one:1.0"]
        served.shutdown()


def test_jars_are_fetched_without_maven(repository):
    assert sorted(path.name for path in jars.server_jars(Progress()).iterdir()) == ["one-1.0.jar", "two-2-linux.jar"]


@pytest.mark.parametrize(
    ("fault", "message"),
    [(lambda jar: jar.write_text("other"), "checksum"), (lambda jar: jar.unlink(), "Could not fetch")],
)
def test_a_wrong_or_missing_jar_keeps_nothing(repository, fault, message):
    fault(repository)
    with pytest.raises(SetupError, match=rf"(?=.*one-1\.0\.jar).*{message}"):
        jars.server_jars(Progress())
    assert not jars.jars_folder().exists()


def test_spark_without_java_says_what_to_install(cli_process, files, tmp_path):
    refusal = cli_process.error("extract", files[0], "--engine", "spark", PATH=tmp_path, JAVA_HOME="")
    assert "Spark needs Java" in refusal


def test_a_repeated_option_is_pointed_out(cli, files):
    repeated = cli.run("extract", files[0], "--limit", 1, "--limit=2", "--prefix", "a=a:", "--prefix", "b=b:")
    assert [line for line in repeated.stderr.splitlines() if "Warning" in line] == [
        "Warning: --limit takes one value, so only the last is used."
    ]


def test_an_empty_answer_from_an_archive_keeps_its_columns(cli, files, tmp_path):
    cli.run("archive", "create", tmp_path / "all.kga", *files)
    query = ["archive", "query", tmp_path / "all.kga", "SELECT ?s ?o { ?s <a:none> ?o }", "-o", "-"]
    headers = [
        cli.run(*query, *more).stdout.replace('"', "").strip() for more in ([], ["--version", "old"], ["--diff"])
    ]
    assert headers == ["s,o,versions", "s,o", "old,new,change,s,o"]
