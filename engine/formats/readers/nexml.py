"""NeXML: lists of nodes and edges, whose tips refer to taxa."""

from collections import Counter

from ...base.errors import FormatError
from ..assembly.graph import Graph
from ..assembly.request import Request
from ..assembly.values import maybe_number, optional_number
from ..text.xml_text import parse_xml, place, required


def read_nexml(text: str, request: Request) -> Graph:
    if not request.cache:
        request.cache["document"] = parse_xml(text)
    document = request.cache["document"]
    trees = [child for child in document.findall("trees/*") if child.tag in ("tree", "network")]
    tree = trees[request.choose_tree([t.get("label") or t.get("id", "") for t in trees])]
    if tree.tag == "network":
        raise FormatError(
            f"{place(tree)} is not a tree. Pick another with the tree option (--tree)."
        )
    taxa = {otu.get("id"): otu.get("label", "") for otu in document.findall("otus/otu")}
    nodes, edges = tree.findall("node"), tree.findall("edge")
    inner = {edge.get("source") for edge in edges}
    labels = []
    for node in nodes:  # Biopython labels each node with its id, and names a taxon by its id alone
        given = node.get("label") if node.get("label") != node.get("id") else ""
        labels.append(taxa.get(node.get("otu")) or given or node.get("otu", ""))

    # The file's ids are only its writer's, so vertices go by their names as in Newick.
    graph, uses, ids = Graph(), Counter(labels), {}
    graph.anonymous, graph.kind = True, "phylogeny"
    for node, label in zip(nodes, labels):
        node_id = required(node, "id")
        is_support = node_id in inner and maybe_number(label) is not None
        ids[node_id] = label if label and uses[label] == 1 and not is_support else f"#{node_id}"
        graph.declare(ids[node_id], place(node)).label = label
        if node.get("root") in ("true", "1"):
            graph.root, graph.rooted = ids[node_id], True
    for edge in edges:
        source, target = (required(edge, end) for end in ("source", "target"))
        length = optional_number(edge.get("length"))
        graph.connect(ids.get(source, source), ids.get(target, target), length)
    return graph
