"""Graphs whose sources and targets are separate kinds of vertex."""

import random

import networkx as nx
import pytest

from python_package import vane

errors = vane.errors
LABELS = pytest.mark.parametrize("label", [int, str])


@LABELS
def test_a_source_and_a_target_may_share_an_id(create, label):
    g = create(bipartite=True, text_ids=label is str)
    seven, other = label(7), label(42)
    assert g.options().directed and g.insert(seven, seven) and g.adjacent(seven, seven)
    assert g.insert_many([other, other, seven], [other, seven, other]).all()
    assert g.transact(require=[vane.Present(g.name, seven, seven)])
    assert list(g.common_neighbors(seven, other)) == sorted([seven, other])
    assert g.stats().vertices in (4, None)
    assert g.delete_vertex(other, side="out") == 2
    assert list(g.neighbors(other, incoming=True)) == [seven] and g.degree(other) == 0
    for call in [lambda: g.delete_vertex(seven), lambda: g.delete_vertices([seven]),
                 lambda: g.path(seven, other), lambda: g.suggest(seven),
                 lambda: g.triangles_at(seven)]:
        with pytest.raises(errors.BipartiteError):
            call()
    assert g.delete_many([seven], [seven]).all() and g.stats().edges == 1


def nodes(answer):
    return [("target" if target else "source", vertex)
            for vertex, target in zip(answer.vertices, answer.targets, strict=True)]


@LABELS
def test_every_answer_says_which_kind_it_means(create, label):
    rng, g = random.Random(1), create(bipartite=True, text_ids=label is str)
    assert g.densest() == ([], 0) and len(g.cores().vertices) == 0
    blocks = [(range(100, 106), range(103, 109)), (range(106, 110), range(110, 114))]
    pairs = [(u, v) for us, vs in blocks for u in us for v in vs]
    pairs += [(rng.randrange(50), rng.randrange(50)) for _ in range(60)]
    model = nx.DiGraph((("source", label(u)), ("target", label(v))) for u, v in pairs)
    plain = nx.Graph(model)
    assert g.from_networkx(model) == len(model.edges) and g.to_networkx().edges == model.edges
    with pytest.raises(errors.BadValueError):
        g.from_networkx(plain)

    cores, components = g.cores(), g.components()
    assert dict(zip(nodes(cores), cores.cores)) == nx.core_number(plain) and g.triangles() == 0
    assert dict(zip(nodes(components), components.lowest)) == {
        node: min(part)[1] for part in nx.connected_components(plain) for node in part}
    groups = [([("source", label(u)) for u in us] + [("target", label(v)) for v in vs],
               len(us) * len(vs)) for us, vs in blocks]
    assert [(nodes(group), group.edges) for group in g.dense_groups(2)] == groups
    assert (nodes(g.densest()), g.densest().edges) == groups[0]
    witness = g.dense_subgraph()
    assert 0 < witness.edges <= len(plain.subgraph(nodes(witness)).edges)
