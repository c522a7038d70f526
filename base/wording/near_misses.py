"""Finds the names that a user may have meant by one that is unknown. They are suggested, and never substituted."""

import difflib
import re
from collections.abc import Collection, Iterable, Sequence
from itertools import takewhile

MOST_SUGGESTIONS = 3
_LEAST_SIMILARITY = 0.66  # by difflib's ratio: one wrong letter in three
_NEARLY_AS_SIMILAR = 0.1
_PARTS_OF_A_MONTH = 2
_NOT_A_DIGIT = re.compile(r"\D+")


def did_you_mean(names: Sequence[str]) -> str:
    """A question to append to a sentence, with a space before it. It is empty if there are no names."""
    if not names:
        return ""
    *others, last = names[:MOST_SUGGESTIONS]
    return f" Did you mean {', '.join(others)} or {last}?" if others else f" Did you mean {last}?"


def similar_words(word: str, known: Iterable[str]) -> list[str]:
    """The known words that differ from this one only in case, or else those spelled most like it, the closest first.

    Their digits must be the same, since P570 is no misspelling of P569.
    """
    digits = _NOT_A_DIGIT.sub("", word)
    matcher = difflib.SequenceMatcher(b=word.casefold())
    ratios = {}
    for candidate in known:
        if _NOT_A_DIGIT.sub("", candidate) != digits:
            continue
        matcher.set_seq1(candidate.casefold())
        # The quick ratios are upper bounds, and far cheaper.
        if matcher.real_quick_ratio() >= _LEAST_SIMILARITY and matcher.quick_ratio() >= _LEAST_SIMILARITY:
            ratios[candidate] = matcher.ratio()
    best = max(ratios.values(), default=0)
    least = 1 if best == 1 else max(best - _NEARLY_AS_SIMILAR, _LEAST_SIMILARITY)
    close = [candidate for candidate, ratio in ratios.items() if ratio >= least]
    return sorted(close, key=lambda candidate: (-ratios[candidate], candidate != word, candidate))


def similar_names(name: str, known: Collection[str]) -> list[str]:
    """The versions or graphs that a name may stand for, in their order.

    Such are 30.0 for v30.0, and 2026-07-01 for 2026-07, 2026-7-15 or 20260701. Failing those, any that it misspells.
    """
    parts = _parts(name)
    shared_parts = {}
    for candidate in known:
        candidate_parts = _parts(candidate)
        pairs = zip(parts, candidate_parts, strict=False)
        shared = len(list(takewhile(lambda pair: pair[0] == pair[1], pairs)))
        if shared and shared >= min(len(parts), len(candidate_parts), _PARTS_OF_A_MONTH):
            # A candidate that is matched whole is better than one that only starts alike.
            shared_parts[candidate] = (shared, shared == len(candidate_parts))
    if not shared_parts:
        return similar_words(name, known)
    most = max(shared_parts.values())
    return [candidate for candidate, shared in shared_parts.items() if shared == most][-MOST_SUGGESTIONS:]


def _parts(name: str) -> list[str]:
    """A name's words in lower case and its numbers without leading zeros, but for a "v" before the first number."""
    bare = re.sub(r"^v(?=\d)", "", name.casefold())
    return re.findall(r"[^\W\d_]+|[1-9]\d*|0(?!\d)", bare)
