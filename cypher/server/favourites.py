"""The library's queries as Browser's favourites: with their defaults filled in, and what those make idle left out."""

import json
import re
import textwrap
from collections.abc import Mapping

from ..queries import Query, library

_COMMENT_WIDTH = 120
# The library's ways of making a parameter optional, each with what is left of it under the default.
_SIMPLIFICATIONS = (
    # A choice that no guard checks becomes a comment to fill in.
    (r"WHERE \(?\$\w+ IS NULL OR .*", lambda match: "// To choose: " + _choice(match[0])),
    (r"CASE WHEN \$limit > 0 THEN \$limit ELSE \S+ END", "$limit"),
    (r"CASE WHEN NOT \$brief THEN (.*) END", r"\1"),
    (r"  MATCH .* STARTS WITH \$id\n.*\n  UNION ALL\n(.*) WHERE \$id IS NULL\n", r"\1\n"),
    (r"  WITH version WHERE 0 < \$limit <= 1000\n((?:.*\n){3})  UNION ALL\n(?:  .*\n)+", r"\1"),
    (r"WHERE NOT \$only_closure OR (.*)", r"// For only those that the links reveal: WHERE \1"),
    (r'CASE \$by WHEN "gain" THEN gain ELSE entities END', "entities"),
    (r"  WITH other WHERE \$domain IS NOT NULL\n", "  WITH other, $domain AS domain WHERE domain IS NOT NULL\n"),
    (r"\{domain: \$domain\}", "{domain: domain}"),
    (r"CASE WHEN \$domain IS NOT NULL THEN (.*) END", r"CASE WHEN count(*) > 0 THEN \1 END"),
)


def favourites(graph: str) -> dict[str, str]:
    """The library's queries, ready to run, by file name."""
    return {f"{name}.cypher": runnable(query, graph) for name, query in library().items()}


def runnable(query: Query, graph: str) -> str:
    """A query without parameters. Browser names a favourite after its first line, so that is the whole question."""
    header, _, rest = query.unguarded.partition("// :param ")
    body = rest.partition("\n")[2]
    if query.guard is not None:
        body = _guarded(body, *query.guard)
    for pattern, replacement in _SIMPLIFICATIONS:
        body = re.sub(pattern, replacement, body)
    values = {name: literal(value) for name, value in (query.defaults | {"graph": graph}).items()}
    return f"// {query.question}\n{_explanation(header)}{filled(body, values)}"


def _guarded(body: str, condition: str, sentence: str) -> str:
    """A query that gives one row with the sentence where the condition holds. Its names stand once, at the top."""
    variables = {
        name: f"{name}_name" for name in dict.fromkeys(re.findall(r"\$(version|old|new|forecast)\b", condition))
    }
    for name, variable in variables.items():
        condition, body = (re.sub(rf"\${name}\b", variable, text) for text in (condition, body))
    names = ", ".join(f"${name} AS {variable}" for name, variable in variables.items())
    first, *others = _columns_of(body)
    columns = ", ".join([first, *others])
    refusal = ", ".join([f"{literal(sentence)} AS {first}", *(f"null AS {column}" for column in others)])
    return (
        (f"WITH {names}  // a name in quotes, or null for the latest\n" if variables else "")
        + f"WITH {'*, ' * bool(variables)}{' '.join(condition.split())} AS is_missing\n"
        + "CALL (*) {\n"
        + f"  WITH * WHERE is_missing RETURN {refusal}\n"
        + "  UNION ALL\n"
        + f"  WITH * WHERE NOT is_missing CALL (*) {{\n{body}  }} RETURN {columns}\n"
        + f"}}\nRETURN {columns}\n"
    )


def _columns_of(body: str) -> list[str]:
    """The names of a query's columns: the last word of each item of its last RETURN."""
    items = re.sub(r'"[^"]*"|//.*', "", body)
    while (flatter := re.sub(r"\([^()]*\)|\[[^][]*\]|\{[^{}]*\}", "", items)) != items:
        items = flatter
    last_return = items.rpartition("RETURN")[2].partition("ORDER BY")[0].partition("LIMIT")[0]
    return [item.split()[-1] for item in last_return.split(",")]


def literal(value: object) -> str:
    """A value as Cypher writes it."""
    return json.dumps(value, ensure_ascii=False)


def filled(text: str, expressions: Mapping[str, str]) -> str:
    """A query with these expressions in place of its parameters."""
    return re.sub(r"\$(\w+)", lambda parameter: expressions[parameter[1]], text)


def _choice(condition: str) -> str:
    """A condition on optional names, as one on names that are still to be filled in."""
    on_names = re.sub(r"\(?\$\w+ IS NULL OR (\S+ = \$\w+)\)?", r"\1", condition)
    return re.sub(r"\$\w+", '"..."', on_names)


def _explanation(header: str) -> str:
    """What a header says after its question, except of the parameters, as comment lines."""
    prose = " ".join(header.replace("//", " ").split()).partition("?")[2]
    sentences = re.split(r"(?<=\.) ", prose.strip())
    kept = [sentence for sentence in sentences if not re.search(r"null|[Ll]imit 0|only_closure|\"gain\"", sentence)]
    return "".join(f"// {line}\n" for line in textwrap.wrap(" ".join(kept), _COMMENT_WIDTH))
