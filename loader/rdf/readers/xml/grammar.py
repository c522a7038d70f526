"""Turns the events of an XML parser into triples, by the grammar of RDF/XML 1.2.

Elements alternate between nodes and properties. Each open one has an `_Element` that says what it may hold.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from .....base.errors import InputError
from ....options import MAX_NESTING, ReadOptions
from ....scan_statistics import ParseError, TaskStatistics
from ....syntaxes import FORMATS, extension
from ...nesting import too_deep
from ...relative import base_of
from ..parsing import Text
from .attributes import RESERVED, Attributes, sorted_attributes
from .literal import CanonicalXml
from .names import RDF, Name, name_of
from .terms import Terms, absolute

# What an element holds.
_NODES, _PROPERTIES, _VALUE, _NOTHING, _LIST, _XML, _TRIPLE, _LEFT_OUT = range(8)
_PARSE_TYPES = {"Resource": _PROPERTIES, "Collection": _LIST, "Triple": _TRIPLE}  # any other is a literal
_OF_PROPERTIES_ONLY = ("resource", "datatype", "parseType")
_OWL_ONTOLOGY = ("http://www.w3.org/2002/07/owl#", "Ontology")
_XML_SPACE = " \t\r\n"
_TYPE = f"<{RDF}type>"

_Triple = tuple[str, str, str]


@dataclass(slots=True)
class _Element:
    """An open element. A property has a `link`, which is the subject and the predicate of its triple."""

    holds: int
    base: str
    language: str = ""
    direction: str = ""
    subject: str = ""  # of the properties within it
    items: int = 0  # the number of rdf:li within it so far
    link: tuple[str, str] | None = None
    syntax: Mapping[str, str] = field(default_factory=dict)
    nodes: list[str] = field(default_factory=list)  # that are its value
    text: list[str] = field(default_factory=list)

    @property
    def tag(self) -> str:
        """The language tag of its literals."""
        return f"{self.language}--{self.direction}" if self.language and self.direction else self.language


class Grammar:
    """The handlers for one text. `line` gives the number of the line that is being read."""

    def __init__(self, text: Text, options: ReadOptions, statistics: TaskStatistics, line: Callable[[], int]) -> None:
        self._name = text.name
        self._strict = options.strict
        self._statistics = statistics
        self._line = line
        self._terms = Terms(text, options.strict, statistics.warnings, self._invalid)
        self._open = [_Element(_NODES, base_of(text.place, options.base))]
        self._triples: list[list[_Triple]] = [[]]  # those to give, and those of each open triple term
        self._literal: CanonicalXml | None = None
        self._declares_rdf = False
        self._is_named_as_rdf = FORMATS.get(options.format or extension(text.name)) == text.syntax
        self._tolerated: set[str] = set()

    def take_lines(self) -> bytes:
        """The triples since the last call, as N-Triples."""
        lines = "".join([f"{subject} {predicate} {value} .\n" for subject, predicate, value in self._triples[0]])
        self._triples[0].clear()
        return lines.encode()

    def refusal(self, cause: str, remedy: str) -> InputError:
        """An error at the current line."""
        return InputError(f"{self._name}, line {self._line()}: {cause}. {remedy}.")

    def on_namespace(self, prefix: str | None, namespace: str | None) -> None:
        """A declaration."""
        self._declares_rdf |= namespace == RDF
        if prefix and namespace and len(self._open) == 1:
            self._statistics.prefixes[prefix] = namespace

    def on_start(self, joined_name: str, given: dict[str, str]) -> None:
        """A start tag."""
        name = name_of(joined_name)
        if len(self._open) + (self._literal.depth if self._literal else 0) > MAX_NESTING:
            raise too_deep(self._name, self._line())
        if self._literal is not None:
            self._literal.start(name, given)
            return
        attributes = sorted_attributes(given)
        parent = self._open[-1]
        syntax = attributes.syntax
        base = absolute(syntax["base"], parent.base) if "base" in syntax else parent.base
        element = _Element(_LEFT_OUT, base, syntax.get("lang", parent.language), syntax.get("dir", parent.direction))
        self._open.append(element)
        if len(self._open) == 2 and self._is_wrapper(name, attributes):
            element.holds = _NODES
        elif parent.holds != _LEFT_OUT:
            self._check_names(name, attributes, is_property=parent.holds == _PROPERTIES)
            if parent.holds == _PROPERTIES:
                self._start_property(element, parent, name, attributes)
            else:
                self._start_node(element, parent, name, attributes)

    def on_end(self, joined_name: str) -> None:
        """An end tag."""
        if self._literal is not None and self._literal.depth:
            self._literal.end(name_of(joined_name))
            return
        element = self._open.pop()
        if element.link is not None:
            self._state(element, (*element.link, self._value_of(element)))

    def on_text(self, text: str) -> None:
        """Characters, whether plain, of an entity or in a CDATA section."""
        element = self._open[-1]
        if self._literal is not None:
            self._literal.text(text)
        elif element.holds == _VALUE and not element.nodes:
            element.text.append(text)
        elif text.strip(_XML_SPACE) and element.holds != _LEFT_OUT:
            raise self._invalid(f"the text {text.strip(_XML_SPACE)[:40]!r} stands where no literal can")

    def on_comment(self, text: str) -> None:
        """A comment, which counts only within an XML literal."""
        if self._literal is not None:
            self._literal.comment(text)

    def on_instruction(self, target: str, data: str) -> None:
        """A processing instruction, likewise."""
        if self._literal is not None:
            self._literal.instruction(target, data)

    def _invalid(self, cause: str) -> ParseError:
        return ParseError(f"{self._name}, line {self._line()}: it is not valid RDF/XML ({cause}). Mend it.")

    def _tolerate(self, cause: str, outcome: str) -> None:
        """Refuse a breach under --strict, and otherwise warn of its first occurrence."""
        if self._strict:
            raise self._invalid(cause)
        if cause not in self._tolerated:
            self._tolerated.add(cause)
            self._statistics.warnings.append(f"{self._name}, line {self._line()}: {cause}, so {outcome}.")

    def _is_wrapper(self, root: Name, attributes: Attributes) -> bool:
        """Whether the root is rdf:RDF, and not the only node. One of other XML is refused."""
        if root[:2] == _OWL_ONTOLOGY and "about" not in attributes.syntax:
            raise self.refusal("it is OWL/XML, which is not RDF/XML", "Convert it, as with `robot convert`")
        if not self._declares_rdf:
            # Any element with a namespace could be a node, so only the name of the file can tell.
            if not (root.namespace and self._is_named_as_rdf):
                raise self.refusal(f"it is XML (<{root.local}>), but not RDF/XML", "Convert it to RDF first")
            self._statistics.warnings.append(f"{self._name} does not declare RDF's namespace, so it may be other XML.")
        return root[:2] == (RDF, "RDF")

    def _check_names(self, name: Name, attributes: Attributes, *, is_property: bool) -> None:
        if not name.namespace:
            raise self._invalid(f"the element {name.written} has no namespace")
        if name.namespace == RDF and (name.local in RESERVED or name.local == ("Description" if is_property else "li")):
            raise self._invalid(f"{name.written} cannot be a {'property' if is_property else 'node'}")
        for attribute in attributes.forbidden:
            if "aboutEach" in attribute:
                raise self._invalid(f"{attribute} was withdrawn from RDF")
            self._tolerate(f"RDF/XML has no attribute {attribute}", "it is left out")

    def _start_node(self, element: _Element, parent: _Element, name: Name, attributes: Attributes) -> None:
        syntax = attributes.syntax
        for attribute in _OF_PROPERTIES_ONLY:
            if attribute in syntax:
                cause = f"{name.written} has rdf:{attribute} as a property does, but stands where a node must"
                if parent.holds != _NODES:
                    raise self._invalid(cause)
                self._tolerate(cause, "it is left out")
                return
        if ("about" in syntax) + ("ID" in syntax) + ("nodeID" in syntax) > 1:
            raise self._invalid("a node has more than one of rdf:about, rdf:ID and rdf:nodeID")
        has_value = parent.holds == _VALUE and (parent.nodes or "".join(parent.text).strip(_XML_SPACE))
        if has_value or parent.holds == _NOTHING:
            raise self._invalid(f"{name.written} stands in a property that has its value already")
        element.holds = _PROPERTIES
        if "ID" in syntax:
            element.subject = self._terms.of_id(syntax["ID"], element.base)
        else:
            element.subject = self._node(syntax.get("about"), syntax.get("nodeID"), element.base)
        if parent.holds != _NODES:
            parent.nodes.append(element.subject)
        if name[:2] != (RDF, "Description"):
            self._add(element.subject, _TYPE, self._terms.iri(name.namespace + name.local, element.base))
        self._add_attributes(element.subject, element, attributes)

    def _start_property(self, element: _Element, parent: _Element, name: Name, attributes: Attributes) -> None:
        syntax = attributes.syntax
        predicate = name.namespace + name.local
        if name[:2] == (RDF, "li"):
            parent.items += 1
            predicate = f"{RDF}_{parent.items}"
        element.link = (parent.subject, self._terms.iri(predicate, element.base))
        element.syntax = syntax
        if "about" in syntax:
            raise self._invalid(f"{name.written} has rdf:about as a node does, but stands where a property must")
        names_node = "resource" in syntax or "nodeID" in syntax or bool(attributes.properties)
        has_two_values = "resource" in syntax and "nodeID" in syntax
        if has_two_values or names_node + ("parseType" in syntax) + ("datatype" in syntax) > 1:
            raise self._invalid(f"the attributes of {name.written} give it more than one kind of value")
        if names_node:
            element.holds = _NOTHING
            element.subject = self._node(syntax.get("resource"), syntax.get("nodeID"), element.base)
            self._add_attributes(element.subject, element, attributes)
        elif "parseType" not in syntax:
            element.holds = _VALUE
        else:
            element.holds = _PARSE_TYPES.get(syntax["parseType"], _XML)
            if element.holds == _PROPERTIES:
                element.subject = self._terms.new_blank_node()
            elif element.holds == _TRIPLE:
                self._triples.append([])
            elif element.holds == _XML:
                self._literal = CanonicalXml()

    def _node(self, reference: str | None, label: str | None, base: str) -> str:
        if reference is not None:
            return self._terms.iri(reference, base)
        return self._terms.new_blank_node() if label is None else self._terms.labelled(label)

    def _add_attributes(self, subject: str, element: _Element, attributes: Attributes) -> None:
        terms = self._terms
        for iri, text in attributes.properties:
            is_type = iri == RDF + "type"
            value = terms.iri(text, element.base) if is_type else terms.literal(text, element.tag, None, element.base)
            self._add(subject, terms.iri(iri, element.base), value)

    def _value_of(self, element: _Element) -> str:
        """The object of a property that has ended."""
        if element.holds == _VALUE:
            if element.nodes:
                return element.nodes[0]
            return self._terms.literal("".join(element.text), element.tag, element.syntax.get("datatype"), element.base)
        if element.holds == _LIST:
            rest = f"<{RDF}nil>"
            for item in reversed(element.nodes):
                cell = self._terms.new_blank_node()
                self._add(cell, f"<{RDF}first>", item)
                self._add(cell, f"<{RDF}rest>", rest)
                rest = cell
            return rest
        if element.holds == _TRIPLE:
            triples = self._triples.pop()
            if len(triples) != 1:
                raise self._invalid(f"a triple term has {len(triples)} triples")
            return _triple_term(triples[0])
        if self._literal is not None:
            written = self._literal.written()
            self._literal = None
            return self._terms.literal(written, "", RDF + "XMLLiteral", element.base)
        return element.subject

    def _state(self, element: _Element, triple: _Triple) -> None:
        """Add a property's triple, and what its attributes say of that."""
        self._triples[-1].append(triple)
        syntax = element.syntax
        if "ID" in syntax:
            statement = self._terms.of_id(syntax["ID"], element.base)
            self._add(statement, _TYPE, f"<{RDF}Statement>")
            for role, term in zip(("subject", "predicate", "object"), triple, strict=True):
                self._add(statement, f"<{RDF}{role}>", term)
        if "annotation" in syntax or "annotationNodeID" in syntax:
            reifier = self._node(syntax.get("annotation"), syntax.get("annotationNodeID"), element.base)
            self._add(reifier, f"<{RDF}reifies>", _triple_term(triple))

    def _add(self, subject: str, predicate: str, value: str) -> None:
        self._triples[-1].append((subject, predicate, value))


def _triple_term(triple: _Triple) -> str:
    return f"<<( {' '.join(triple)} )>>"
