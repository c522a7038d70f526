"""Runs the scanning tasks and groups their records by subject, on this machine's threads or on Spark."""
