import bz2
import gzip
import json
import os
import random
import signal
import subprocess
import sys
import urllib.request
from contextlib import ExitStack, suppress
from pathlib import Path

import psutil
import pyspark
import pytest
from command_line import COMMAND
from kglattice.algebra import InputError
from kglattice.client import extract
from support import EX, ROOT, free_port, ntriples, wait_until, write

pytestmark = pytest.mark.spark
SPARK_BIN = Path(pyspark.__file__).parent / "bin"


def dump(subjects):
    rng = random.Random(0)
    lines = ntriples({f"s{i}": rng.sample("abcdefgh", 3) for i in range(subjects)}).splitlines(keepends=True)
    rng.shuffle(lines)
    return "".join(lines).encode()


def test_a_file_system_that_only_spark_can_read(read, read_on_spark, spark, tmp_path):
    (folder := tmp_path / "in [1]").mkdir()
    (folder / "a.nt").write_bytes(dump(3000))
    (folder / "b.nt.bz2").write_bytes(bz2.compress(dump(5000), 1))
    (folder / "c.nt.gz").write_bytes(gzip.compress(ntriples({"_:b": "a", "z": "a"}).encode()))
    (folder / "_d.ttl").write_text(f"@prefix : <{EX}> . :s1 :z [ :y 1 ] .")
    (folder / "misnamed.nt").write_bytes(gzip.compress(ntriples({"s2": "x"}).encode()))
    spark.conf.set("spark.sql.files.maxPartitionBytes", 20_000)
    try:
        found = read_on_spark(f"viewfs://test{folder}", running={"work_dir": f"viewfs://test{tmp_path}/work"})
    finally:
        spark.conf.unset("spark.sql.files.maxPartitionBytes")
    assert found.digest == read(folder).digest
    assert len(read_on_spark.subjects()) == found.subjects == 5003
    assert list((tmp_path / "work").iterdir()) == []


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("a.nt", dump(2) + b"oops\n", r"a\.nt, line 7"),
        ("a.nt.bz2", bz2.compress(dump(5000), 1)[:-500], "truncated"),
        ("a.nt.gz", gzip.compress(dump(5000))[:-500], "truncated"),
    ],
    ids=["line", "bz2", "gz"],
)
def test_bad_input_on_such_a_file_system(read_on_spark, tmp_path, name, data, message):
    (tmp_path / name).write_bytes(data)
    with pytest.raises(InputError, match=message):
        read_on_spark(f"viewfs://test{tmp_path / name}")


def test_a_callers_session_is_left_running(spark, tmp_path):
    assert extract(write(tmp_path / "a.nt", {"s": "p"}), spark=spark).engine == "spark"
    assert spark.range(3).count() == 3


def test_auto_judges_the_unpacked_size(spark, tmp_path, monkeypatch):
    (file := tmp_path / "a.gz").write_bytes(gzip.compress(dump(300)))
    assert extract(file).engine == "local"
    monkeypatch.setattr("kglattice.loader.engines.choice.SPARK_FROM_BYTES", 5 * file.stat().st_size)
    assert extract(file).engine == "spark"


@pytest.mark.parametrize("awaited", ["java", "spark.daemon"], ids=["while it starts", "while it scans"])
def test_ctrl_c_leaves_no_spark_process(tmp_path, home, awaited):
    (file := tmp_path / "a.nt.gz").write_bytes(gzip.compress(dump(5000)) * 3000)
    with subprocess.Popen(
        [*COMMAND, "extract", file, "--engine", "spark"], stderr=subprocess.PIPE, start_new_session=True
    ) as loader:
        process = psutil.Process(loader.pid)
        wait_until(lambda: any(runs(child, awaited) for child in process.children(recursive=True)))
        children = process.children(recursive=True)
        os.killpg(loader.pid, signal.SIGINT)
        assert b"Traceback" not in loader.communicate(timeout=60)[1]
    assert loader.returncode == 130
    wait_until(lambda: not any(map(is_alive, children)), 20)
    assert list((home / "scratch").iterdir()) == []


def runs(process, program):
    with suppress(psutil.Error):
        words = process.cmdline()
        return "-version" not in words and any(word.endswith(program) for word in words)
    return False


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


def kill_tree(process):
    with suppress(psutil.NoSuchProcess):
        for one in [psutil.Process(process.pid), *psutil.Process(process.pid).children(recursive=True)]:
            with suppress(psutil.NoSuchProcess):
                one.kill()
    process.wait()


def assert_two_executors_keep_every_statement(cli_process, master, folder):
    """Against an empty version, the changes are all the statements that were kept."""
    parts = [write(folder / "few" / f"{n}.nt", {f"s{n}-{i}": "pq" for i in range(50)}) for n in range(8)]
    (empty := folder / "empty.nt").touch()
    cluster = ["--master", master, "--conf", "spark.executor.memory=600m"]
    cluster += ["--conf", "spark.scheduler.minRegisteredResourcesRatio=1", "--conf", "spark.cores.max=2"]
    changes = cli_process.json("diff", empty, parts[0].parent, "--allow-empty", "--statements", *cluster)["changes"]
    lines = {f"<{change['subject']}> <{change['property']}> {change['new']} ." for change in changes}
    assert lines == {line for part in parts for line in part.read_text().splitlines()}
    assert all(list((folder / worker).glob("app-*/*/stderr")) for worker in ("one", "two"))
    wait_until(lambda: not list((folder / "one").rglob("shuffle_*.index")))


@pytest.mark.thorough
def test_a_cluster_that_loses_a_worker_gives_the_same_result(cli_process, read, tmp_path):
    (folder := tmp_path / "parts").mkdir()
    for number in range(16):
        (folder / f"{number}.nt.gz").write_bytes(gzip.compress(dump(2000 + number), 1) * 60)
    port = free_port()
    web = free_port()
    master = f"spark://127.0.0.1:{port}"
    environment = os.environ | {"SPARK_LOCAL_IP": "127.0.0.1", "PYSPARK_PYTHON": sys.executable}
    environment |= {
        "SPARK_MASTER_OPTS": "-Dspark.master.rest.enabled=false",
        "JAVA_TOOL_OPTIONS": "-XX:TieredStopAtLevel=1",
    }

    def state():
        with (
            suppress(OSError, json.JSONDecodeError),  # as it starts, the master answers every path with its front page
            urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"http://127.0.0.1:{web}/json/") as page,
        ):
            return json.load(page)
        return {}

    with ExitStack() as stack:

        def start(*command, **more):
            process = subprocess.Popen(
                list(map(str, command)), env=environment | more, stdout=subprocess.PIPE, stderr=log
            )
            stack.callback(kill_tree, process)
            return process

        log = stack.enter_context((tmp_path / "cluster.log").open("wb"))
        daemon = [SPARK_BIN / "spark-class"]
        start(*daemon, "org.apache.spark.deploy.master.Master", "-h", "127.0.0.1", "-p", port, "--webui-port", web)
        wait_until(state)
        options = ["-h", "127.0.0.1", "-c", 1, "-m", "1g", "--webui-port", 0, "-d"]
        workers = [
            start(
                *daemon,
                "org.apache.spark.deploy.worker.Worker",
                *options,
                tmp_path / name,
                master,
                SPARK_LOCAL_DIRS=str(tmp_path / name),
            )
            for name in ("one", "two")
        ]
        wait_until(lambda: state().get("aliveworkers") == 2)
        assert_two_executors_keep_every_statement(cli_process, master, tmp_path)
        loader = start(
            *(SPARK_BIN / "spark-submit", "--master", master, "--conf", "spark.driver.host=127.0.0.1"),
            *("--conf", "spark.shuffle.io.retryWait=100ms", ROOT / "client" / "__main__.py", "extract", folder),
            *("--work-dir", tmp_path / "work", "--json", "--limit", 0),
        )
        wait_until(lambda: list((tmp_path / "one").rglob("shuffle_*.index")), 120)
        assert loader.poll() is None
        kill_tree(workers[0])
        output = json.loads(loader.communicate(timeout=200)[0].splitlines()[-1])
        assert state()["aliveworkers"] == 1
        expected = read(folder)
        assert (output["engine"], output["statements"]) == ("spark", expected.statements)
        assert [(one["id"], one["subjects"]) for one in output["largest"]] == [
            (one.id, one.subjects) for one in expected.lattice.sets()
        ]
