"""Writes examples/films: eight monthly dumps of a made-up film catalogue. Nothing in it is real.

New films arrive as stubs and are filled in over time. In May a bot replaces ex:year by schema:datePublished,
strips the genres' language tags, and for that month gives two films a second director.
"""

import random
from pathlib import Path

VALUES = {
    "ex:year": "2020",
    "schema:datePublished": '"2020"',
    "schema:director": "ex:crew",
    "schema:genre": '"drama"',
    "schema:review": "ex:review",
    "schema:url": "ex:page",
}


def value_of(name: str, property_name: str, month: int) -> str:
    if property_name == "schema:genre" and month < 5:
        return '"drama"@en'
    if property_name == "schema:director" and month == 5 and name in ("film1", "film3"):
        return "ex:crew, ex:bot"
    return VALUES[property_name]


def write(path: Path, things: dict[str, set[str]], month: int) -> None:
    lines = ["# Made-up data.", "@prefix ex: <http://example.org/> .", "@prefix schema: <https://schema.org/> .", ""]
    for name, properties in things.items():
        kind = "Movie" if name.startswith("film") else "Organization"
        more = "".join(f"; {one} {value_of(name, one, month)}" for one in sorted(properties))
        lines.append(f'ex:{name} a schema:{kind}; schema:name "{name}"{more} .')
    path.write_text("\n".join(lines) + "\n")


def main() -> None:
    rng = random.Random(2024)
    things = {f"studio{n}": {"schema:url"} for n in range(8)}
    films = 0
    for month in range(-5, 9):
        date = "ex:year" if month < 5 else "schema:datePublished"
        for name, properties in things.items():
            if month == 5 and "ex:year" in properties and rng.random() < 0.9:
                properties ^= {"ex:year", date}
            lacking = [one for one in ("schema:director", "schema:genre", "schema:review") if one not in properties]
            if name.startswith("film") and lacking and rng.random() < 0.25:
                properties.add(lacking[0] if rng.random() < 0.8 else lacking[-1])
        for _ in range(rng.randint(7, 9)):
            things[f"film{(films := films + 1)}"] = {date}
        if rng.random() < 0.5:
            del things[rng.choice([name for name in things if name.startswith("film")])]
        if month > 0:
            write(Path(__file__).parent / "films" / f"2024-{month:02}-01.ttl", things, month)


if __name__ == "__main__":
    main()
