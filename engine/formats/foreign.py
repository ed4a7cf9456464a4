"""Formats that we know and do not read. Each is refused by its name, with a way to convert it."""

import re

from ..base.errors import FormatError

_AS_SWC = "Convert it to SWC, as with MorphIO or NLMorphologyConverter"
_AS_GRAPHML = "Open it in Gephi or networkx, and save it as GraphML"
_INFER = "It holds no tree. Infer one from it, as with IQ-TREE, and give that Newick file"
_AS_DOT = "Write DOT instead, with -Tdot"
_ITS_SOURCE = "Give the file that it was made from"

# By how the text starts.
_TEXTS = (
    (
        r";[^\n]*MicroBrightField|(?:;[^\n]*\n\s*){0,20}\(\s*"
        r'(?:"Cell ?Body"|ImageCoords|Sections|\((?:Color \w+|Color RGB \(|Dendrite\)\s*\())',
        "a Neurolucida tracing",
        _AS_SWC,
    ),
    (
        r'\{.{0,2000}?"type"\s*:\s*"(?:FeatureCollection|Topology|MultiLineString)"',
        "GeoJSON or TopoJSON",
        "Save its lines as a table of source, target, source_x, source_y, target_x and so on",
    ),
    (r'\{.{0,20000}?"_subgraph_cnt"', "the JSON output of Graphviz", _AS_DOT),
    (r"graph [\d.]+ [\d.]+ [\d.]+\nnode ", "the plain output of Graphviz", _AS_DOT),
    (
        r"(?:```mermaid\s+)?(?:(?:graph|flowchart) +(?:T[DB]|BT|LR|RL) *;?\n(?!\s*\{)"
        r"|mindmap\n)",
        "a Mermaid diagram",
        "Save its links as lines like A -> B",
    ),
    (r"(?:\*network[^\n]*\s+)?\*vertices\s+\d", "a Pajek network", _AS_GRAPHML),
    (r'\(tlp\s+"', "a Tulip graph", "Export it from Tulip as GML"),
    (r">[^\n]*\n[A-Za-z*.-]{10,}\s", "a FASTA file", _INFER),
    (r"CLUSTAL\b|# STOCKHOLM|\d+ +\d+\s*\n\S+ +[ACGTUN?-]{10}", "an alignment", _INFER),
    (
        r"[^\n ]+─[┬─]─",
        "the output of pstree",
        "Use ps -eo pid,ppid,comm, with --column parent=PPID",
    ),
    (r"\.:\n.*?\n\n\./[^\n]*:\n", "the output of ls -R", "Use find, or tree"),
    (r"\[INFO\] .*?\[INFO\] [+\\]- ", "the log of Maven", "Use -DoutputType=graphml"),
    (r"Folder PATH listing.*?\n[│| ] {3}[│| ]*[\w.]", "the output of tree /F", "Use dir /s /b"),
    (r"(?:[^\n]*:\n)(?:[^\n]*\n){0,50}? *[\w ]+: [\[{]", "YAML", "Convert it to JSON, as with yq"),
    (
        r"0 HEAD\n1 ",
        "a GEDCOM genealogy",
        "Export one line of descent as a table of ids and parents",
    ),
    (
        r"(?:---\n)?(?:- )?[\w-]+:[^\n]*\n(?:[^\n]*\n){0,20}? *(?:- )?(?:children|nodes|parent):\s",
        "YAML",
        "Convert it to JSON, as with yq",
    ),
)
# By the name of the outermost element.
_XML = {
    "svg": ("an SVG picture", _ITS_SOURCE),
    "html": ("a web page", "If it was a download, fetch the raw file"),
    "beast": ("the input of BEAST", "Give the .trees file of its run"),
    "neuroml": ("NeuroML", _AS_SWC),
    "morphml": ("MorphML", _AS_SWC),
    "mbf": ("a Neurolucida tracing", _AS_SWC),
    "map": ("a FreeMind map", "Export it as OPML"),
    "graph": ("XGMML", "Export it from Cytoscape as GraphML"),
    "mxfile": ("a draw.io diagram", "Save its links as a table of source and target"),
}
_SIGNATURES = {
    b"\xd0\xcf\x11\xe0": ("an old or locked Office document", "Save the sheet as .xlsx or CSV"),
    b"\x1f\x8b": ("compressed with gzip", "Unpack it first. From R's .rds, use write.tree"),
    b"\x89PNG": ("a PNG picture", _ITS_SOURCE),
    b"\xff\xd8\xff": ("a JPEG picture", _ITS_SOURCE),
    b"\x89HDF": ("an HDF5 file", "Save the tree as SWC or CSV"),
    b"\x93NUMPY": ("a numpy array", "Save it with numpy.savetxt"),
    b"PAR1\x15": ("a Parquet table", "Save it as CSV"),
    b"%PDF-": ("a PDF document", _ITS_SOURCE),
}


def refuse_foreign_bytes(data: bytes) -> None:
    for signature, (name, remedy) in _SIGNATURES.items():
        if data.startswith(signature):
            raise _refusal(name, remedy)


def refuse_foreign_text(head: str) -> None:
    for opening, name, remedy in _TEXTS:
        if re.match(opening, head, re.IGNORECASE | re.DOTALL):
            raise _refusal(name, remedy)


def foreign_xml(root: str) -> FormatError:
    """The error that refuses an XML document whose outermost element is called `root`."""
    remedy = "Export it as GraphML, GEXF, PhyloXML, NeXML, OPML or Newick"
    return _refusal(*_XML.get(root, (f"XML of the kind <{root[:40]}>", remedy)))


def _refusal(name: str, remedy: str) -> FormatError:
    return FormatError(f"This is {name}, which PoleMorph does not read. {remedy}.")
