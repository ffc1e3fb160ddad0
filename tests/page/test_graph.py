"""The drawn graph says exactly what rests on what, and nothing in it overlaps."""

from itertools import combinations

from hypothesis import given
from hypothesis import strategies as st

from derive.kernel import Derivation, Section, verify
from derive.report.graph import MOST_NODES, graph
from derive.report.run import Run


def run_of(uses, conclusion=""):
    section = Section("Lines")
    for line, used in enumerate(uses):
        section.assume(str(line), "A line.", reason="It is given.", uses=map(str, used))
    derivation = Derivation("Lines", [section], conclusion=conclusion)
    return Run(derivation, verify(derivation))


def reached(edges, start):
    found = [start]
    for line in found:
        found += [edge.used for edge in edges if edge.user == line and edge.used not in found]
    return set(found[1:])


@given(st.lists(st.sets(st.integers(0, 30), max_size=4), min_size=1, max_size=25))
def test_the_edges_give_every_dependence_with_none_to_spare(picks):
    run = run_of([[], *({pick % line for pick in chosen | {0}} for line, chosen in enumerate(picks, start=1))])
    drawn = graph(run)
    nodes = {node.result.claim.id: node for node in drawn.nodes}
    for id in run.results:
        assert reached(drawn.edges, id) == set(run.derivation.ancestors(id))
    for edge in drawn.edges:
        assert nodes[edge.used].y < nodes[edge.user].y
        assert edge.used not in reached([other for other in drawn.edges if other is not edge], edge.user)
    for one, other in combinations(drawn.nodes, 2):
        assert one.y != other.y or abs(one.x - other.x) > (one.width + other.width) / 2
    assert all(node.width / 2 <= node.x <= drawn.width - node.width / 2 for node in drawn.nodes)


def test_only_what_the_conclusion_rests_on_is_drawn():
    drawn = graph(run_of([[], [], [0], [1]], conclusion="2"))
    assert [node.result.claim.id for node in drawn.nodes] == ["0", "2"]


def test_a_long_chain_keeps_its_conclusion_and_lists_what_it_leaves_out():
    drawn = graph(run_of([[], *([line] for line in range(199))], conclusion="199"))
    assert (len(drawn.nodes), len(drawn.passed_over)) == (MOST_NODES, 200 - MOST_NODES)
    assert drawn.nodes[-1].result.claim.id == "199"
