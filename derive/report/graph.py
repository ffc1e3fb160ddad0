"""What a result rests on, as a layered graph that fits a page: assumptions at the top, the result at the bottom."""

from collections import defaultdict
from dataclasses import dataclass
from graphlib import TopologicalSorter
from itertools import pairwise
from statistics import fmean

from derive.kernel import Result
from derive.report.run import Run
from derive.report.words import label

ALL_SHOWN = 45  # past this many lines, those of the running text are passed through, unless they call for attention
MOST_NODES = 150
NODE_HEIGHT, ROW, GAP, LETTER, LONGEST_LABEL = 22, 46, 10, 6.8, 24

_SWEEPS = 12

Key = tuple[str, int]  # a claim, and a layer: its own, or one that its outgoing edges cross together


@dataclass(frozen=True)
class Node:
    result: Result
    text: str
    x: int
    y: int
    width: int


@dataclass(frozen=True)
class Edge:
    used: str
    user: str
    path: str


@dataclass(frozen=True)
class Graph:
    nodes: list[Node]
    edges: list[Edge]
    width: int
    height: int
    passed_over: list[Result]


def graph(run: Run) -> Graph | None:
    """The main result and its ancestors or, if the run has no main result, every line. None if there is no edge."""
    main = run.derivation.conclusion
    ids = [*run.derivation.ancestors(main), main] if run.conclusion else list(run.results)
    shown = _chosen(run, ids)
    parents = _nearest_parents(run, shown)
    if not any(parents.values()):
        return None
    depth = _depths(parents)
    routes = {
        (used, id): [*((used, layer) for layer in range(depth[used], depth[id])), (id, depth[id])]
        for id in shown
        for used in parents[id]
    }
    texts = {id: _shortened(label(run.derivation[id])) for id in shown}
    widths: dict[Key, float] = {key: 0 for route in routes.values() for key in route}
    widths |= {(id, depth[id]): round(28 + LETTER * len(texts[id])) for id in shown}
    x = _positions(widths, {link for route in routes.values() for link in pairwise(route)})
    nodes = [
        Node(run.results[id], texts[id], x[id, depth[id]], _level(depth[id]), int(widths[id, depth[id]]))
        for id in shown
    ]
    edges = [Edge(*ends, _curve([(x[key], _level(key[1])) for key in route])) for ends, route in routes.items()]
    width = round(max(x[key] + widths[key] / 2 for key in x)) + GAP
    passed_over = [run.results[id] for id in ids if id not in texts]
    return Graph(nodes, edges, width, _level(max(depth.values())) + ROW // 2, passed_over)


def _chosen(run: Run, ids: list[str]) -> list[str]:
    def is_telling(result: Result) -> bool:
        return bool(result.claim.equations) or result.claim.statement is None or not result.step_verdict.stands

    if len(ids) > ALL_SHOWN and any(run.derivation[id].equations for id in ids):
        ids = [id for id in ids if id == ids[-1] or is_telling(run.results[id])]
    return ids[-MOST_NODES:]


def _nearest_parents(run: Run, shown: list[str]) -> dict[str, list[str]]:
    """For each line, its ancestors among those shown, without any that another of them already builds on."""
    above = {id: set(run.derivation.ancestors(id)).intersection(shown) for id in shown}
    nearest = {id: above[id].difference(*(above[used] for used in above[id])) for id in shown}
    return {id: [used for used in shown if used in nearest[id]] for id in shown}


def _depths(parents: dict[str, list[str]]) -> dict[str, int]:
    """Each line as low as it can stand, just above its first use, which keeps the edges short."""
    height = dict.fromkeys(parents, 0)
    for id in reversed(list(TopologicalSorter(parents).static_order())):
        for used in parents[id]:
            height[used] = max(height[used], height[id] + 1)
    return {id: max(height.values()) - level for id, level in height.items()}


def _positions(widths: dict[Key, float], links: set[tuple[Key, Key]]) -> dict[Key, int]:
    """Sweep down and up, drawing each node towards the mean of its neighbours in the layer just placed."""
    layers: dict[int, list[Key]] = defaultdict(list)
    neighbours: dict[Key, list[Key]] = defaultdict(list)
    for key in widths:
        layers[key[1]].append(key)
    for upper, lower in sorted(links):
        neighbours[upper].append(lower)
        neighbours[lower].append(upper)
    x = {key: at for keys in layers.values() for key, at in _packed(dict.fromkeys(keys, 0.0), widths).items()}
    for sweep in range(_SWEEPS + 4):
        for layer in sorted(layers, reverse=sweep % 2 == 0):
            placed = (layer - 1, layer + 1) if sweep >= _SWEEPS else (layer + 1 - 2 * (sweep % 2),)
            pulls = {key: [x[other] for other in neighbours[key] if other[1] in placed] for key in layers[layer]}
            x |= _packed({key: fmean(pull or [x[key]]) for key, pull in pulls.items()}, widths)
    left = min(x[key] - widths[key] / 2 for key in x)
    return {key: round(at - left) + GAP for key, at in x.items()}


def _packed(wishes: dict[Key, float], widths: dict[Key, float]) -> dict[Key, float]:
    """The positions nearest to those wished for at which nothing overlaps, by pooling neighbours that collide."""
    keys = sorted(wishes, key=wishes.__getitem__)
    offsets, edge = [], 0.0
    for key in keys:
        offsets.append(edge + widths[key] / 2)
        edge += widths[key] + GAP
    pools: list[list[float]] = []
    for key, offset in zip(keys, offsets, strict=True):
        pools.append([wishes[key] - offset])
        while len(pools) > 1 and fmean(pools[-2]) > fmean(pools[-1]):
            pools[-2:] = [pools[-2] + pools[-1]]
    shifts = [fmean(pool) for pool in pools for _ in pool]
    return {key: offset + shift for key, offset, shift in zip(keys, offsets, shifts, strict=True)}


def _level(layer: int) -> int:
    return ROW // 2 + ROW * layer


def _curve(points: list[tuple[int, int]]) -> str:
    """Straight down through each layer, and curved only between layers, so that it never crosses a node."""
    half = NODE_HEIGHT // 2
    path = f"M{points[0][0]} {points[0][1]}"
    for (x0, y0), (x1, y1) in pairwise(points):
        middle = (y0 + y1) // 2
        path += f"V{y0 + half}C{x0} {middle} {x1} {middle} {x1} {y1 - half}"
    return path


def _shortened(text: str) -> str:
    return text if len(text) <= LONGEST_LABEL else text[: LONGEST_LABEL - 1] + "…"
