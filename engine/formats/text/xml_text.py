"""XML text to elements, with no entities, no namespaces and lower-case names."""

import re
from typing import NoReturn
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from ...base.errors import FormatError
from ..assembly.graph import require_vertex_limit
from ..assembly.values import limit_depth

_LINE = "#line"  # no real attribute can have this name


def parse_xml(text: str) -> Element:
    """Parse XML to its root element, dropping prefixes, as exporters disagree on namespaces."""
    builder, parser = TreeBuilder(), expat.ParserCreate("utf-8")
    depth = nodes = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth, nodes
        depth, nodes = depth + 1, nodes + (tag in ("node", "clade", "outline"))
        limit_depth(depth)
        require_vertex_limit(nodes)
        lowered = {name.lower(): value for name, value in attributes.items()}
        builder.start(_local_name(tag), {**lowered, _LINE: str(parser.CurrentLineNumber)})

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(_local_name(tag))

    def refuse_entity(*_: object) -> NoReturn:
        raise FormatError(
            f"Line {parser.CurrentLineNumber} uses an XML entity of its own. Those are never "
            "expanded, for safety. Write its text out in full."
        )

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = builder.data
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    # The declaration is spent, as the text is decoded, and expat allows nothing before it.
    text = re.sub(r"\A\s*<\?xml\s[^>]*>", lambda found: "\n" * found[0].count("\n"), text)
    try:
        parser.Parse(text.encode("utf-8", "replace"), True)
    except expat.ExpatError as error:
        raise FormatError(
            f"On line {error.lineno}, column {error.offset + 1}, the XML is not valid: "
            f"{expat.ErrorString(error.code)}. Correct it there, or export it again."
        ) from None
    return builder.close()


def place(element: Element) -> str:
    """Say where an element is, to start a message: "The node on line 7"."""
    return f"The {element.tag} on line {element.get(_LINE)}"


def required(element: Element, name: str) -> str:
    if (value := element.get(name)) is None:
        raise FormatError(f"{place(element)} has no {name}. Add one.")
    return value


def _local_name(tag: str) -> str:
    return tag.rpartition(":")[2].lower()
