"""Tells whether spark-submit started this process, without the slow import of pyspark."""

import os


def under_spark_submit() -> bool:
    """Whether a JVM is already waiting for this process, with the master and settings that it was given."""
    return "PYSPARK_GATEWAY_PORT" in os.environ
