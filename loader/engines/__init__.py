"""Runs the scanning tasks and groups their runs by subject, on this machine's threads or on Spark."""
