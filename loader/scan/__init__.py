"""Turns the lines of a file into `records`. Both engines run it.

`tasks` opens a file with `documents`, cuts it into blocks of lines, and gives each to the scanner that the job names:
that of `predicates`, of `values` or of `statements`.

Each has a kernel, which is the fast path. It takes only plain lines: those whose terms are already spelled as they are
stored, or nearly so. It lists the rest, the fallback lines, for the slow path, which reads them with `loader.rdf`.
"""
