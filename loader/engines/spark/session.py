"""Starts and stops the Spark of a load, unless the caller has one."""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from py4j.protocol import Py4JError
from pyspark import SparkConf, SparkContext
from pyspark.errors import PySparkException
from pyspark.java_gateway import launch_gateway
from pyspark.sql import SparkSession

from ....base.errors import SetupError, UsageError
from ....base.progress import Progress
from ...options import EngineOptions
from .submit import under_spark_submit

_DEFAULTS = {
    "spark.app.name": "kglattice",
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
    # The job's shape is known, and planning it anew between stages only costs time.
    "spark.sql.adaptive.enabled": "false",
    "spark.sql.artifact.isolation.enabled": "false",
}
_ON_LOOPBACK = {"spark.driver.host": "127.0.0.1", "spark.driver.bindAddress": "127.0.0.1"}
# The JVM only moves bytes here, so its slow, optimising compiler would take a core from the scanner for nothing.
# Without it the JVM keeps only 48 MB for compiled code, which a long session fills, so the usual 240 MB are asked for.
_LOCAL_JVM = "-XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=240m -XX:+UseSerialGC -XX:-UsePerfData"
_SECRET_WORDS = ("secret", "password", "key", "token")
_JVM_EXIT_SECONDS = 20
_SLOW_START_SECONDS = 45.0
_LOG_NAME = "spark.log"


@contextmanager
def spark_context(options: EngineOptions, scratch: Path, progress: Progress | None = None) -> Iterator[SparkContext]:
    """The context that is given or already running, or else a new one, which is stopped on exit."""
    _refuse_spark_connect(options)
    existing = SparkContext._active_spark_context if options.spark is None else options.spark.sparkContext
    if existing is not None:
        if options.master or options.conf:
            raise UsageError("A Spark session is already running. Give its master and settings to it, not to the load.")
        yield existing
        return
    log = scratch / _LOG_NAME
    with _keeping_on_failure(log), ExitStack() as stack:
        state = f"has not started after {_SLOW_START_SECONDS:.0f} s"
        notice = threading.Timer(_SLOW_START_SECONDS, warn_of_waiting, [state, scratch, progress or Progress()])
        notice.start()
        try:
            context = _start(options, scratch, log, stack)
        except (PySparkException, Py4JError, OSError) as error:
            cause = next((line for line in _lines_of(log) if "ERROR" in line or "Exception" in line), cause_of(error))
            raise SetupError(f"Spark did not start ({cause[:300]}). Check --master and --conf, and Java.") from None
        finally:
            notice.cancel()
        yield context


def running_session(options: EngineOptions, context: SparkContext) -> SparkSession | None:
    """The caller's session, or one that this process has made on the context. None is started."""
    sessions = (options.spark, SparkSession._activeSession, SparkSession._instantiatedSession)
    return next((session for session in sessions if session is not None and session.sparkContext is context), None)


def warn_of_waiting(state: str, scratch: Path, progress: Progress) -> None:
    """Say that Spark still waits, with the last complaint in its log. A caller's session logs to its own place."""
    complaints = [line for line in _lines_of(scratch / _LOG_NAME) if " WARN " in line or " ERROR " in line]
    reason = f"It says: {complaints[-1].partition(': ')[2][:300].rstrip('.')}" if complaints else "Its log may say why"
    progress.warn(
        f"Spark {state}, and goes on waiting. {reason}. Check that workers are free, "
        "have the cores and memory that --conf asks for, and can reach spark.driver.host."
    )


@contextmanager
def _keeping_on_failure(log: Path) -> Iterator[None]:
    """If Spark fails in the block, copy its log out of the folder that is about to go, and name the copy."""
    try:
        yield
    except SetupError as error:
        with suppress(OSError), log.open("rb") as original:
            descriptor, kept = tempfile.mkstemp(prefix="spark-", suffix=".log", dir=log.parents[1])
            with os.fdopen(descriptor, "wb") as copy:
                shutil.copyfileobj(original, copy)
            error.args = (f"{error} Spark's log is kept as {kept}.",)
        raise


def _refuse_spark_connect(options: EngineOptions) -> None:
    """Spark Connect has no JVM on the client's side, through which files are listed and fetched."""
    is_given = type(options.spark).__module__.startswith("pyspark.sql.connect")
    is_configured = (options.master or "").startswith("sc://") or "spark.remote" in options.conf
    is_default = options.spark is None and {"SPARK_REMOTE", "SPARK_CONNECT_MODE_ENABLED"} & set(os.environ)
    if is_given or is_configured or is_default:
        raise UsageError(
            "kglattice cannot run on Spark Connect. Unset SPARK_REMOTE and give a classic session or a --master, "
            "run it with spark-submit, or pass --engine local."
        )


def cause_of(error: Exception) -> str:
    """The line of a Java or Python trace that says most."""
    lines = [line.strip() for line in str(error).splitlines() if line.strip()]
    causes = [line for line in lines if line.startswith(("Caused by:", ": ")) or "Error: " in line]
    if causes:
        cause = causes[-1]
    elif lines:
        cause = lines[0]
    else:
        cause = type(error).__name__
    return cause.removeprefix("Caused by").lstrip(": ")


def _lines_of(log: Path) -> list[str]:
    return log.read_text(errors="replace").splitlines() if log.exists() else []


def settings_for(options: EngineOptions, scratch: Path) -> dict[str, str]:
    """The defaults, then what suits the master, then the user's own settings."""
    settings = dict(_DEFAULTS)
    master = options.master or options.conf.get("spark.master")
    if not master and not under_spark_submit():
        master = "local[*]"
    if master:
        settings["spark.master"] = master
        # Only these have their executors on this machine. A k8s:// address on loopback is a proxy to others.
        is_here = master.startswith(("local", "spark://127.0.0.1:", "spark://localhost:"))
        if is_here and "spark.driver.host" not in options.conf:
            settings |= _ON_LOOPBACK
        if master.startswith("local"):
            settings |= {"spark.local.dir": str(scratch), "spark.driver.extraJavaOptions": _LOCAL_JVM}
            has_own_python = "PYSPARK_PYTHON" in os.environ or "spark.pyspark.python" in options.conf
            if sys.platform == "linux" and not has_own_python and not under_spark_submit():
                settings["spark.python.daemon.module"] = f"{__package__}.daemon"
    settings |= options.conf
    return settings


def _start(options: EngineOptions, scratch: Path, log: Path, stack: ExitStack) -> SparkContext:
    """Start a context, and leave on `stack` all that undoes it."""
    settings = settings_for(options, scratch)
    if "PYSPARK_PYTHON" not in os.environ:
        os.environ["PYSPARK_PYTHON"] = settings.get("spark.pyspark.python", sys.executable)
        stack.callback(os.environ.pop, "PYSPARK_PYTHON")
    interrupt_handler = signal.getsignal(signal.SIGINT)
    if under_spark_submit() or SparkContext._gateway is not None:
        context = _attach(settings, options)
    else:
        options.check_java()
        context = _launch(settings, log, stack)
    stack.callback(_stop, context)
    # Spark's own handler calls the JVM from inside whatever call was interrupted, and outlives the session.
    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGINT, interrupt_handler)
    return context


def _attach(settings: dict[str, str], options: EngineOptions) -> SparkContext:
    """A context in a JVM that is running. Its settings give way to the user's and the master, but not to defaults."""
    SparkContext._ensure_initialized()
    conf = SparkConf()
    for key, value in settings.items():
        if key in options.conf or key == "spark.master":
            conf.set(key, value)
        else:
            conf.setIfMissing(key, value)
    return SparkContext(conf=conf)


def may_be_secret(setting: str) -> bool:
    name = setting.lower().replace("keytab", "")  # that is a path, which spark-submit needs in order to log in
    return any(word in name for word in _SECRET_WORDS)


def _launch(settings: dict[str, str], log: Path, stack: ExitStack) -> SparkContext:
    """A context in a new JVM, which writes to `log` and ends with `stack`."""
    # Settings that may be secret go to the running JVM, so that no process list shows them.
    at_launch = [(key, value) for key, value in settings.items() if not may_be_secret(key)]
    # An interrupt in the middle of the launch would leave a JVM that never exits, so the launch has its own thread.
    with log.open("wb") as output, ThreadPoolExecutor(1) as thread:
        launch = thread.submit(
            launch_gateway, SparkConf(loadDefaults=False).setAll(at_launch), {"stdout": output, "stderr": output}
        )
        stack.callback(_end_jvm, launch)
        gateway = launch.result()
    SparkContext._ensure_initialized(gateway=gateway)
    return SparkContext(conf=SparkConf().setAll(list(settings.items())))


def _stop(context: SparkContext) -> None:
    """Stop the context, and any session that was made on it."""
    for running in filter(None, [SparkSession._instantiatedSession, context]):
        with suppress(Py4JError, OSError):
            running.stop()


def _end_jvm(launch: Future[Any]) -> None:
    if launch.exception() is not None:
        return
    gateway = launch.result()
    gateway.shutdown()
    SparkContext._gateway = None
    SparkContext._jvm = None
    gateway.proc.stdin.close()  # its signal to exit, which it also gets if this process is killed
    try:
        gateway.proc.wait(_JVM_EXIT_SECONDS)
    except subprocess.TimeoutExpired:
        gateway.proc.kill()
        gateway.proc.wait()
