"""Spark setups that cannot work say so, and the settings that kglattice passes suit a cluster."""

import re
import threading
import time
from pathlib import Path

import pyspark
import pytest
from kglattice.algebra import SetupError, UsageError
from kglattice.client import extract
from kglattice.loader.engines.spark import session as spark_session
from kglattice.loader.engines.spark.engine import SparkEngine
from kglattice.loader.options import EngineOptions
from support import wait_until, write


@pytest.mark.parametrize(
    ("master", "conf", "is_on_loopback"),
    [
        ("local[2]", {}, True),
        ("spark://127.0.0.1:7077", {}, True),
        ("spark://127.0.0.1:7077", {"spark.driver.host": "driver"}, False),
        ("k8s://http://127.0.0.1:8001", {"spark.driver.host": "driver"}, False),
        ("k8s://http://localhost:8001", {}, False),
    ],
)
def test_the_driver_keeps_to_loopback_only_if_its_executors_are_here(tmp_path, master, conf, is_on_loopback):
    settings = spark_session.settings_for(EngineOptions(master=master, conf=conf), tmp_path)
    assert settings.get("spark.driver.bindAddress") == ("127.0.0.1" if is_on_loopback else None)
    assert conf.items() <= settings.items()


def test_a_keytab_is_no_secret():
    assert not spark_session.may_be_secret("spark.kerberos.keytab")
    assert spark_session.may_be_secret("spark.hadoop.fs.s3a.access.key")


def test_spark_connect_is_refused(tmp_path, monkeypatch):
    file = write(tmp_path / "a.nt", {"s": "p"})
    session = type("SparkSession", (), {"__module__": "pyspark.sql.connect.session"})()
    for options in ({"spark": session}, {"master": "sc://127.0.0.1"}, {"conf": {"spark.remote": "local"}}):
        with pytest.raises(UsageError, match="Spark Connect"):
            extract(file, **options)
    monkeypatch.setenv("SPARK_REMOTE", "sc://127.0.0.1")
    with pytest.raises(UsageError, match="Spark Connect"):
        extract(file, engine="spark")


def test_s3_without_its_jars_names_the_option(spark, read_on_spark):
    version = spark.sparkContext._jvm.org.apache.hadoop.util.VersionInfo.getVersion()  # noqa: SLF001 (py4j's entry)
    assert not list((Path(pyspark.__file__).parent / "jars").glob("hadoop-aws*"))  # so nothing is contacted
    with pytest.raises(UsageError, match=f"--conf spark.jars.packages=org.apache.hadoop:hadoop-aws:{version}$"):
        read_on_spark("s3a://bucket/dump.nt")


def test_a_job_without_an_executor_says_so_once(spark, read, tmp_path, monkeypatch):
    monkeypatch.setattr("kglattice.loader.engines.spark.engine.PATIENCE_SECONDS", 0)
    (tmp_path / "spark.log").write_text("12:00:00 WARN TaskSchedulerImpl: Initial job has not accepted any resources\n")
    context = spark.sparkContext
    slots = context.defaultParallelism
    release = tmp_path / "release"

    def hold(number):
        (tmp_path / f"holding-{number}").touch()
        while not release.exists():
            time.sleep(0.05)

    def release_after_warning():
        try:
            wait_until(lambda: read.warnings)
        finally:
            release.touch()

    threading.Thread(target=context.parallelize(range(slots), slots).foreach, args=[hold]).start()
    threading.Thread(target=release_after_warning).start()
    wait_until(lambda: len(list(tmp_path.glob("holding-*"))) == slots)
    SparkEngine(context, EngineOptions(), tmp_path, read).watch("Counting", context.parallelize([1], 1).count)
    (warning,) = read.warnings
    assert "has no executor" in warning and "It says: Initial job has not accepted any resources." in warning


@pytest.mark.spark
def test_the_log_of_a_failed_run_is_kept(cli_process, tmp_path):
    file = write(tmp_path / "a.nt", {"s": "p"})
    message = cli_process.error("extract", file, "--master", "nowhere", KGLATTICE_HOME=tmp_path / "home")
    kept = Path(re.search(r"log is kept as (.*)\.$", message.strip())[1])
    assert "Master must" in kept.read_text()


def test_a_failure_after_the_start_reaches_the_session(read, tmp_path, monkeypatch):
    def start(_options, _scratch, log, _stack):
        log.write_text("Lost executor 1")

    def fail(*_):
        raise SetupError("Spark failed.")

    monkeypatch.setattr(spark_session, "_start", start)
    monkeypatch.setattr(pyspark.SparkContext, "_active_spark_context", None)
    monkeypatch.setattr(SparkEngine, "__init__", fail)
    with pytest.raises(SetupError, match=r"Spark failed\. Spark's log is kept as"):
        read(write(tmp_path / "a.nt", {"s": "p"}), running={"engine": "spark"})
    assert [path.read_text() for path in read.folder.glob("spark-*.log")] == ["Lost executor 1"]
