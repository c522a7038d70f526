"""Random N-Quads, and the scanners held against pyoxigraph on them. As a script, it runs with bounds checks on."""

import io
import random
import re
import sys
from collections import defaultdict
from contextlib import suppress

import numpy as np
from kglattice.loader.options import ReadOptions
from kglattice.loader.rdf.ntriples import BOM, NotAStatement, canonical_line, escaped, plain_label
from kglattice.loader.rdf.terms import statement
from kglattice.loader.scan.predicates.scanner import PredicateScanner
from kglattice.loader.scan.scanner import ParseContext, salted_code
from kglattice.loader.scan.statements.group_keys import Triples
from kglattice.loader.scan.statements.scanner import StatementScanner
from kglattice.loader.scan.values.features import HASH_BITS, MANY, fold_features
from kglattice.loader.scan.values.scanner import ValueScanner
from kglattice.loader.set_kinds import SetKind
from kglattice.loader.sources.blocks import blocks
from pyoxigraph import NamedNode, RdfFormat, parse

PIECES = ["a", "b", "/", "é", "東", "🚀", "\\u00E9", "\\U0001F680", "%20", "x" * 31, "y" * 33, ".", "_:"]
TEXTS = ["", "a", '\\"', "\\\\", "\\n", " . ", "<a:b>", "#", "é", "\t", "z" * 40, "\\u0041", "^^", "@"]
TEXTS += ["\\u00e9", "\\u6771", "\\u07FF", "\\u0800", "\\U0001F680", "\\u0022", "\\u000A", "\\'", "\x7f", "\x01"]


def random_line(rng):
    def iri():
        return "<a:/" + "".join(rng.choices(PIECES, k=rng.randint(0, 2))) + ">"

    def node():
        return iri() if rng.random() < 0.8 else "_:" + rng.choice(["b", "b1", "b.1", "é", "b-", "1", "b_1"])

    def gap():
        return rng.choice([" ", " ", " ", "\t", "  "])

    if rng.random() < 0.05:
        return rng.choice(["", "  ", "# <a:s> <a:p> <a:o> .", "\t#"])
    literal = '"' + "".join(rng.choices(TEXTS, k=rng.randint(0, 3))) + '"' + rng.choice(["", "@en-GB", "^^" + iri()])
    terms = [node(), iri(), rng.choice([node(), literal]), *[node()] * (rng.random() < 0.2), "."]
    return rng.choice(["", "", " "]) + gap().join(terms) + rng.choice(["", "", "", " ", ' # "', "#"])


def random_document(rng, lines):
    drawn = []
    for _ in range(lines):
        drawn.append(random_line(rng))
        if rng.random() < 0.5 and drawn[-1].strip()[:1] in ("<", "_"):  # a record
            drawn.append(f'{drawn[-1].split()[0]} <a:/{rng.choice("pqr")}> "v" .')
    return "".join(line + rng.choice(["\n", "\n", "\r\n", "\r"]) for line in drawn).encode()


def by_pyoxigraph(text, scope="_:"):
    sets = defaultdict(set)
    for quad in parse(text, RdfFormat.N_QUADS):
        value = quad.subject.value
        subject = (
            escaped(value) if isinstance(quad.subject, NamedNode) else scope + plain_label(value.encode()).decode()
        )
        sets[subject].add(escaped(quad.predicate.value))
    return dict(sets)


def by_scanner(text, block_bytes):
    properties = set()
    sets = defaultdict(set)
    skipped = 0
    scanner = PredicateScanner(ReadOptions(skip_bad_lines=True), b"")
    for block in blocks(io.BytesIO(text), block_bytes):
        scanned = scanner.scan(block, ParseContext("fuzz", b"_:"))
        skipped += scanned.skipped
        properties.update(scanned.new_properties)
        iris = {salted_code(iri, b""): iri for iri in properties}
        for row in (row for records in scanned.records for row in records.to_pylist()):
            sets[row["key"].decode()] |= {iris[code] for code in np.frombuffer(row["codes"], np.int64).tolist()}
    return dict(sets), skipped


def by_slow_path(text):
    sets = defaultdict(set)
    skipped = 0
    for line in text.replace(b"\r", b"\n").split(b"\n"):
        try:
            if mended := canonical_line(line, None).decode():
                subject, _, predicate = mended.removesuffix("><>.\n").rpartition("<")
                sets[subject[1:-1] if subject[0] == "<" else subject].add(predicate)
        except NotAStatement:
            skipped += 1
    return dict(sets), skipped


class AnyTriples(Triples):
    lossless = False  # so that lines that are not UTF-8 are compared too


def terms_by_scanner(text, block_bytes):
    scanner = StatementScanner(ReadOptions(skip_bad_lines=True), AnyTriples())
    keys = []
    for block in blocks(io.BytesIO(text), block_bytes):
        keys += [
            key
            for records in scanner.scan(block, ParseContext("fuzz", b"_:s")).records
            for key in records["key"].to_pylist()
        ]
    return sorted(key.decode() for key in keys)


def terms_by_slow_path(text):
    found = []
    for line in text.replace(b"\r", b"\n").split(b"\n"):
        with suppress(NotAStatement):
            found.append(statement(line, None, "_:s"))
    return sorted("\t".join(terms) for terms in found if terms)


FEATURES_KIND = SetKind(direction="both", multiplicity=True, values=("<a:/p>",))
FEATURES_OPTIONS = ReadOptions(
    skip_bad_lines=True, profile=True, class_properties=("a:/q",), kind=FEATURES_KIND, rewrite={"a:/a": "a:/b"}
)


def features_by_scanner(text, block_bytes):
    """Each node's features, without the hashes that two values have made meaningless."""
    scanner = ValueScanner(FEATURES_OPTIONS, b"")
    records = []
    for block in blocks(io.BytesIO(text), block_bytes):
        records += scanner.scan(block, ParseContext("fuzz", b"_:s")).records
    features = set()
    for record in fold_features(records).to_pylist() if records else ():
        for code, state in np.frombuffer(record["codes"], np.int64).reshape(-1, 2).tolist():
            features.add((record["key"], code, state & ~HASH_BITS if state & MANY else state))
    return features


def features_by_slow_path(text):
    """A byte-order mark before a line keeps the kernel from it."""
    return features_by_scanner(b"".join(BOM + line for line in text.splitlines(keepends=True)), 4096)


def as_quads(text):
    """With every blank node alike, since labels are spelled differently."""
    return sorted(re.sub(r"(^| )_:[^ ]+", " _:", str(quad)) for quad in parse(text, RdfFormat.N_QUADS))


def mutated(rng, text):
    data = bytearray(text)
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(data) + 1)
        data[at : at + rng.choice([0, 1, 1, 5, 1000])] = bytes(
            rng.choices(b'<>"\\_:.@^# \t\n\r\x00\xff\xc3-,;a', k=rng.randint(0, 2))
        )
    return bytes(data)


def fuzz(seed, rounds):
    """Returns how many of the damaged documents were still valid."""
    rng = random.Random(seed)
    still_valid = 0
    for _ in range(rounds):
        text = random_document(rng, 4)
        assert by_scanner(text, rng.choice([1, 7, 64, 4096])) == (by_pyoxigraph(text), 0), text
        keys = terms_by_scanner(text, 4096)
        assert as_quads("".join(key + " .\n" for key in keys)) == as_quads(text), text
        text = mutated(rng, text)
        assert terms_by_scanner(text, rng.choice([1, 64, 4096])) == terms_by_slow_path(text), text
        assert features_by_scanner(text, rng.choice([1, 64, 4096])) == features_by_slow_path(text), text
        found = by_scanner(text, rng.choice([1, 7, 64, 4096]))
        assert found == by_slow_path(text), text
        try:
            expected = by_pyoxigraph(text)
        except SyntaxError:
            continue
        still_valid += 1
        assert found == (expected, 0), text
    return still_valid


if __name__ == "__main__":
    print(fuzz(int(sys.argv[1]), int(sys.argv[2])))
