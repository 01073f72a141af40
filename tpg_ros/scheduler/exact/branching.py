"""Try every route that serves given stops, depth first, but for those that bounds rule out."""

from __future__ import annotations

from typing import NamedTuple

from tpg_ros.compiled import (
    Bools,
    Floats,
    Floats2D,
    Floats3D,
    Ints,
    Ints2D,
    inlined,
    kernel,
    require,
)
from tpg_ros.scheduler import timing
from tpg_ros.scheduler.exact.labels import (
    CLOCK,
    COMPLETION,
    ENTRIES,
    LATENESS,
    METRES,
    arrive,
    begin_label,
    dominates,
    stay,
)
from tpg_ros.scheduler.model import (
    DISTANCE,
    FAR,
    FINISH_TIME,
    FIRST,
    HOME,
    LAST,
    NO_PATH,
    START,
    Model,
    check_model,
    is_sealed,
)
from tpg_ros.scheduler.search.plan import compare, copy_route
from tpg_ros.solver.resources import TOLERANCE

AIMS = 3  # Lateness, the objective and metres.
BEST, BOUND, DRIVEN, ROWS = 0, 1, 2, 3  # The rows of a tree's aims.
REMEMBERED = 6  # Labels, for each set of stops and its last.


class Bounds(NamedTuple):
    """A set of stops is a number with a bit for each."""

    shortest: Floats2D  # Metres from node to node, by way of any others.
    needs: Ints  # By node: the set that must come before it.
    to_go: Floats2D  # By the set that is left, and the node: the least metres to be driven.
    power: float


class Tree(NamedTuple):
    """The route being tried. Its entry LAST is the depth, and the others are by position."""

    route: Ints
    left: Ints
    tried: Ints  # The last node that was tried next.
    is_doubtful: Bools  # Some route from here was worse than its labels had promised.
    labels: Floats2D
    hopeless: Floats3D  # By set and stop: labels from which no route beats the best.
    counts: Ints
    times: Floats2D
    totals: Floats
    aims: Floats2D
    best: Ints
    doubts: Floats2D  # The best bounds, in order, of the routes that fell short of them as timed.
    doubted: Ints2D  # Those routes.


@kernel
def fill_to_go(model: Model, bounds: Bounds) -> None:
    _check_bounds(model, bounds)
    for left in range(len(bounds.to_go)):
        for node in range(len(bounds.needs)):
            least = NO_PATH
            if left == 0:
                least = bounds.shortest[node, HOME] if model.robots.returns[0] else 0.0
            for stop in range(model.first_stop, len(bounds.needs)):
                if _is_open(model, bounds, left, node, stop):
                    rest = bounds.to_go[left - _bit(model, stop), stop]
                    least = min(least, bounds.shortest[node, stop] + rest)
            bounds.to_go[left, node] = least


@kernel
def plant(model: Model, bounds: Bounds, tree: Tree, stops: int) -> None:
    """Begin with the routes that serve this set."""
    _check_tree(model, bounds, tree)
    require(0 <= stops < len(bounds.to_go), "there is no such set of stops")
    tree.route[LAST], tree.route[FIRST], tree.left[FIRST] = FIRST, START, stops
    tree.tried[FIRST], tree.is_doubtful[FIRST] = START, False
    begin_label(model, tree.labels[FIRST])


@kernel
def grow(model: Model, bounds: Bounds, tree: Tree, steps: int) -> bool:
    """Go on for so many steps, and say whether every route has been dealt with."""
    _check_tree(model, bounds, tree)
    _check_branch(bounds, tree)
    route = tree.route
    for _ in range(steps):
        at = route[LAST]
        if at < FIRST:
            return True
        tree.tried[at] += 1
        if tree.tried[at] >= len(bounds.needs):
            _retreat(model, tree, at)
        elif _may_follow(model, bounds, tree, at, tree.tried[at]):
            _advance(model, bounds, tree, at, tree.tried[at])
    return route[LAST] < FIRST


@inlined
def _check_bounds(model: Model, bounds: Bounds) -> None:
    check_model(model)
    count = len(model.nodes.job)
    require(count - model.first_stop < 30, "there are too many stops")
    whole = len(bounds.needs) == len(bounds.shortest) == bounds.shortest.shape[1] == count
    whole &= len(bounds.to_go) == 1 << (count - model.first_stop)
    require(whole and bounds.to_go.shape[1] == count, "the bounds suit no such model")


@inlined
def _check_tree(model: Model, bounds: Bounds, tree: Tree) -> None:
    _check_bounds(model, bounds)
    size, count = len(tree.route), len(bounds.needs)
    whole = len(tree.left) == len(tree.tried) == len(tree.is_doubtful) == len(tree.best) == size
    whole &= len(tree.labels) == len(tree.times) == size
    whole &= size >= 2 * model.first_stop * (count + 1)  # No route is longer.
    whole &= len(tree.hopeless) == len(tree.counts) == len(bounds.to_go) * count
    whole &= tree.labels.shape[1] == tree.hopeless.shape[2] == ENTRIES
    whole &= (
        tree.hopeless.shape[1] == REMEMBERED
        and len(tree.aims) == ROWS
        and tree.aims.shape[1] == AIMS
    )
    whole &= tree.times.shape[1] == timing.TIME_COLUMNS and len(tree.totals) == timing.TOTALS
    whole &= len(tree.doubts) == len(tree.doubted) and len(tree.doubts) > 0
    whole &= tree.doubts.shape[1] == AIMS and tree.doubted.shape[1] == size
    require(whole, "the tree suits no such model")


@inlined
def _check_branch(bounds: Bounds, tree: Tree) -> None:
    route = tree.route
    require(0 <= route[LAST] < len(route) - 1, "the tree is too deep")
    for at in range(FIRST, route[LAST] + 1):
        is_known = 0 <= route[at] < len(bounds.needs) and tree.tried[at] >= 0
        require(is_known and 0 <= tree.left[at] < len(bounds.to_go), "the tree was not planted")


@inlined
def _bit(model: Model, node: int) -> int:
    return 1 << (node - model.first_stop) if node >= model.first_stop else 0


@inlined
def _is_open(model: Model, bounds: Bounds, left: int, node: int, stop: int) -> bool:
    if is_sealed(model, 0, node) and stop != node + 1:
        return False
    return left & _bit(model, stop) != 0 and left & bounds.needs[stop] == 0


@inlined
def _may_follow(model: Model, bounds: Bounds, tree: Tree, at: int, node: int) -> bool:
    route = tree.route
    if node >= model.first_stop:
        return _is_open(model, bounds, tree.left[at], route[at], node)
    if is_sealed(model, 0, route[at]):
        return False
    # Between two stops, a charger is worth a second visit only after one to home.
    while HOME <= route[at] < model.first_stop:
        if route[at] == node:
            return False
        if route[at] == HOME and node != HOME:
            return True
        at -= 1
    return True


@inlined
def _advance(model: Model, bounds: Bounds, tree: Tree, at: int, node: int) -> None:
    route, label, left = tree.route, tree.labels[at + 1], tree.left[at] & ~_bit(model, node)
    if not arrive(model, tree.labels[at], label, route[at], node, bounds.power):
        return
    is_driven = model.robots.returns[0] or tree.left[at] != 0
    if is_driven:
        _bound_aims(model, bounds, tree, label, left, node)
    else:  # The aims were settled at the last stop.
        stop = at
        while stop > FIRST and route[stop] < model.first_stop:
            stop -= 1
        _bound_aims(model, bounds, tree, tree.labels[stop], 0, route[stop])
    if compare(tree.aims[BOUND], tree.aims[BEST], AIMS) >= 0:
        return
    route[LAST], route[at + 1] = at + 1, node
    if node == HOME and left == 0:
        _judge(model, tree, at)
        route[LAST] = at
        return
    if node < model.first_stop:
        is_promising = stay(model, label, node, bounds.power)
    else:
        is_promising = not _is_hopeless(tree, left * len(bounds.needs) + node, label)
    if is_promising:
        tree.left[at + 1], tree.tried[at + 1], tree.is_doubtful[at + 1] = left, START, False
    else:
        route[LAST] = at


@inlined
def _bound_aims(
    model: Model, bounds: Bounds, tree: Tree, label: Floats, left: int, node: int
) -> None:
    nodes, pace, aims = model.nodes, model.robots.pace[0], tree.aims[BOUND]
    lateness, completion, rest = label[LATENESS], label[COMPLETION], bounds.to_go[left, node]
    finish = latest_end = label[CLOCK] + rest * pace
    for stop in range(model.first_stop, len(bounds.needs)):
        if left & _bit(model, stop):
            begin = max(label[CLOCK] + bounds.shortest[node, stop] * pace, nodes.earliest[stop])
            late, done = begin - nodes.latest[stop], begin + nodes.seconds[0, stop]
            lateness += late if late > TOLERANCE else 0.0
            completion += nodes.weight[stop] * done
            finish += nodes.seconds[0, stop]
            latest_end = max(
                latest_end, done + bounds.to_go[0, stop] * pace * int(nodes.slots[stop] <= 0)
            )
    finish = max(finish, latest_end)
    is_lost = rest >= NO_PATH or finish > model.robots.latest_return[0] + TOLERANCE
    if is_lost or (lateness > 0 and not model.allow_late):
        lateness = FAR
    aims[0], aims[2] = lateness, label[METRES] + rest
    aims[1] = finish if model.objective == FINISH_TIME else completion
    aims[1] = aims[2] if model.objective == DISTANCE else aims[1]


@inlined
def _judge(model: Model, tree: Tree, at: int) -> None:
    totals, aims = tree.totals, tree.aims[DRIVEN]
    fits = timing.drive(model, 0, tree.route, tree.times, totals)
    aims[0], aims[2] = totals[timing.LATENESS], totals[timing.METRES]
    aims[1] = timing.objective_of(model, totals)
    if fits and compare(aims, tree.aims[BEST], AIMS) < 0:
        copy_route(tree.route, tree.best)
        _copy(aims, tree.aims[BEST])
    if not fits or compare(aims, tree.aims[BOUND], AIMS) > 0:
        tree.is_doubtful[at] = True
        _note_doubt(tree)


@inlined
def _note_doubt(tree: Tree) -> None:
    bound, at = tree.aims[BOUND], len(tree.doubts) - 1
    if compare(bound, tree.doubts[at], AIMS) >= 0:
        return
    while at > 0 and compare(bound, tree.doubts[at - 1], AIMS) < 0:
        _copy(tree.doubts[at - 1], tree.doubts[at])
        copy_route(tree.doubted[at - 1], tree.doubted[at])
        at -= 1
    _copy(bound, tree.doubts[at])
    copy_route(tree.route, tree.doubted[at])


@inlined
def _copy(source: Floats, target: Floats) -> None:
    for entry in range(len(target)):
        target[entry] = source[entry]


@inlined
def _is_hopeless(tree: Tree, state: int, label: Floats) -> bool:
    is_hopeless = False
    for index in range(min(tree.counts[state], REMEMBERED)):
        is_hopeless |= dominates(tree.hopeless[state, index], label)
    return is_hopeless


@inlined
def _retreat(model: Model, tree: Tree, at: int) -> None:
    node = tree.route[at]
    tree.route[LAST] = at - 1
    if tree.is_doubtful[at]:
        tree.is_doubtful[at - 1] = True
    elif node >= model.first_stop:
        state = tree.left[at] * len(model.nodes.job) + node
        _copy(tree.labels[at], tree.hopeless[state, abs(tree.counts[state]) % REMEMBERED])
        tree.counts[state] += 1
