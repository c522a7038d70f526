"""The profile by its definition, from pyoxigraph's terms, and random graphs that spell each term in several ways."""

from collections import Counter, defaultdict

from kglattice.loader.rdf.ntriples import escaped
from pyoxigraph import BlankNode, Literal, NamedNode, RdfFormat, parse

TYPE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"
SUBCLASS_OF = "http://www.w3.org/2000/01/rdf-schema#subClassOf"
XSD = "http://www.w3.org/2001/XMLSchema#"

# The spellings in one list are of one term. Some take the kernel's path, and some the careful one.
NODES = [
    ["<a:s>", r"<a:\u0073>"],
    ["<a:é>", r"<a:\u00e9>", r"<a:\U000000E9>"],
    ["<a:" + "long" * 40 + ">"],
    ["<a:A>", r"<a:\u0041>"],
    ["<a:B>"],
    ["<a:C>"],
    ["_:b"],
    ["_:b.é"],
]
PREDICATES = [["<a:p>", r"<a:\u0070>"], ["<a:q>"], [f"<{TYPE}>", f"<{TYPE[:-1]}\\u0065>"], [f"<{SUBCLASS_OF}>"]]
TEXTS = [
    [""],
    ["a:s"],
    ["A", r"\u0041", r"\U00000041"],
    ["é東", r"\u00E9\u6771", r"\u00e9東"],
    ["🚀", r"\U0001F680"],
    ["\t'", r"\t\'", r"\u0009'"],
    [r"\"\\\n", r"\u0022\u005C\u000A"],
    ["x" * 70 + "é", "x" * 70 + r"\u00E9"],
]
SUFFIXES = [
    ["", "", f"^^<{XSD}string>", f" ^^ <{XSD}string>"],
    ["@en", "@EN", " @en"],
    ["@en-GB", "@en-gb"],
    ["@en--rtl"],
    [f"^^<{XSD}integer>", f"^^<{XSD}intege\\u0072>"],
    ["^^<a:é>", r"^^<a:\u00E9>"],
]


def random_graph(rng, statements):
    """As lines of N-Quads in any order. Most statements come several times, spelled differently."""

    def value(depth=0):
        """A function that gives a spelling of one term."""
        draw = rng.random()
        if draw < 0.45:
            node = rng.choice(NODES)
            return lambda: rng.choice(node)
        if draw < 0.5 and not depth:
            inner = value(depth + 1)
            return lambda: f"<<( {rng.choice(NODES[0])} <a:p> {inner()} )>>"
        text = rng.choice(TEXTS)
        suffix = rng.choice(SUFFIXES)
        return lambda: f'"{rng.choice(text)}"{rng.choice(suffix)}'

    lines = []
    for _ in range(statements):
        subject = rng.choice(NODES)
        predicate = rng.choice(PREDICATES)
        spell_value = value()
        for _ in range(rng.randint(1, 3)):
            graph = rng.choice(["", "", " <a:g>"])
            lines.append(f"{rng.choice(subject)} {rng.choice(predicate)} {spell_value()}{graph} .\n")
    rng.shuffle(lines)
    return sorted(lines) if rng.random() < 0.5 else lines


def kind_of(term):
    if isinstance(term, Literal):
        return escaped(term.datatype.value)
    return {NamedNode: "iri", BlankNode: "blank"}.get(type(term), "triple")


def values_by_subject(text):
    values = defaultdict(lambda: defaultdict(set))
    for quad in parse(text, RdfFormat.N_QUADS):
        values[quad.subject][escaped(quad.predicate.value)].add(quad.object)
    return values


def classes_of(properties):
    return [escaped(term.value) for term in properties.get(TYPE, ()) if isinstance(term, NamedNode)] or [None]


def profile_by_definition(text):
    """A number for each (class,) and each (class, property, figure). The class "all" has the languages."""
    figures = Counter()
    for properties in values_by_subject(text).values():
        classes = classes_of(properties)
        figures.update((iri,) for iri in classes)
        for iri, terms in properties.items():
            languages = {"@" + term.language for term in terms if isinstance(term, Literal) and term.language}
            names = {"subjects", *map(kind_of, terms), *languages} | ({"many"} if len(terms) > 1 else set())
            figures.update((member_of, iri, name) for member_of in classes for name in names)
            figures.update(("all", iri, language) for language in languages)
    return figures


def flattened(profile):
    """A Profile in the form of `profile_by_definition`."""
    figures = Counter()
    for member_of in profile.classes():
        figures[member_of.iri,] = member_of.subjects
        for used in member_of.properties:
            numbers = {"subjects": used.subjects, "many": used.many, **used.kinds}
            numbers |= {"@" + tag: subjects for tag, subjects in used.languages.items()}
            figures.update({(member_of.iri, used.property, name): number for name, number in numbers.items()})
    for iri, languages in profile.languages.items():
        figures.update({("all", iri, "@" + tag): subjects for tag, subjects in languages.items()})
    return +figures


def as_in_shared_files(profile):
    """From the JSON of `kglattice profile` to that of the expected profiles."""

    def by_property(properties):
        return {used["property"]: {key: used[key] for key in ("subjects", "many", "kinds")} for used in properties}

    classes = {
        row["class"] or "": {"subjects": row["subjects"], "properties": by_property(row["properties"])}
        for row in profile["classes"]
    }
    return {"classes": classes, "languages": profile["languages"]}
