"""Taking a move back. Each row is copied before its first change, so the cost follows the move."""

from __future__ import annotations

from done_cpta_ros.planning.refine.tables import Row, Search
from done_cpta_ros.planning.steps import step


@step
def begin_move(search: Search) -> None:
    """Keep all that was done so far."""
    state = search.state
    state.move += 1
    state.pieces = state.edited_nodes = state.edited_trips = state.edited_robots = 0
    before = search.journal.state
    before.spare, before.travel, before.overtime = state.spare, state.travel, state.overtime


@step
def edit_node(search: Search, number: int) -> Row:
    """The node's row, ready to be changed."""
    state, node = search.state, search.nodes[number]
    if node.stamp != state.move:
        search.journal.nodes[state.edited_nodes] = node
        state.edited_nodes += 1
        node.stamp = state.move
    return node


@step
def edit_trip(search: Search, number: int) -> Row:
    """The trip's row, ready to be changed."""
    state, trip = search.state, search.trips[number]
    if trip.stamp != state.move:
        search.journal.trips[state.edited_trips] = trip
        state.edited_trips += 1
        trip.stamp = state.move
    return trip


@step
def edit_robot(search: Search, number: int) -> Row:
    """The robot's row, ready to be changed. The robot now takes part in the move."""
    state, robot = search.state, search.robots[number]
    if robot.stamp != state.move:
        search.journal.robots[state.edited_robots] = robot
        state.edited_robots += 1
        robot.stamp = state.move
    return robot


@step
def undo_move(search: Search) -> None:
    """Go back to where the move began."""
    state, journal = search.state, search.journal
    for entry in range(state.edited_nodes):
        search.nodes[journal.nodes[entry].id] = journal.nodes[entry]
    for entry in range(state.edited_trips):
        search.trips[journal.trips[entry].id] = journal.trips[entry]
    for entry in range(state.edited_robots):
        search.robots[journal.robots[entry].id] = journal.robots[entry]
    before = journal.state
    state.spare, state.travel, state.overtime = before.spare, before.travel, before.overtime
