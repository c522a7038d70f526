"""Turns the lines of a file into runs: rows of a subject and the codes of its properties. Both engines run it.

`tasks` opens a file with `documents`, cuts it into blocks of lines, and gives each block to one of three scanners:

    predicate_scanner   subjects and their properties, with the compiled loop of `predicate_kernel`
    value_scanner       the same, for the kinds of set that depend on objects
    statement_scanner   the `group_keys` of archives and overlaps, with the compiled loop of `statement_kernel`

A compiled loop is the fast path. It takes only plain lines: those whose terms are already spelled as they are stored,
or nearly so. It lists the rest, the fallback lines, for the slow path, which reads them in Python with `loader.rdf`.
"""
