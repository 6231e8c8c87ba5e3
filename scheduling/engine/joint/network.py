"""Rides in order of time, with the arcs that lead forward, so that one pass finds all chains."""

from dataclasses import replace

import numpy as np

from scheduling.engine.arrays import EPS, Ints
from scheduling.engine.instance import Instance
from scheduling.engine.rides import Rides
from scheduling.engine.succession import arcs_between, share_a_booking

MOST_PIECES = 6


class Network:
    def __init__(
        self, instance: Instance, rides: Rides, rows: Ints, most_arcs: float = np.inf
    ) -> None:
        """Over these `rows` of the table of rides."""
        nodes, pieces = _in_pieces(rides.take(rows))
        order = np.lexsort((nodes.minutes, nodes.latest))
        self.nodes, self.rows = nodes.take(order), rows[pieces[order]]
        self.waits = bool((nodes.latest > nodes.earliest + EPS).any())
        arcs = arcs_between(instance, self.nodes, most_arcs)
        forward = arcs.source < arcs.target
        self.arcs = arcs if forward.all() else arcs.take(forward)
        # Whether no valid chain was lost with the arcs that lead back.
        self.complete = not self._could_matter(arcs.source[~forward], arcs.target[~forward])

    def _could_matter(self, source: Ints, target: Ints) -> bool:
        """Not if the two share a booking, or take no time at one place and moment."""
        nodes = self.nodes
        instant = (nodes.minutes + nodes.latest - nodes.earliest < EPS) & (nodes.km == 0)
        swappable = instant[source] & instant[target] & (nodes.first[source] == nodes.first[target])
        return bool((~swappable & ~share_a_booking(nodes, source[:, None], target)).any())


def _in_pieces(rides: Rides) -> tuple[Rides, Ints]:
    """A ride shorter than its window could come both before and after another, so it is cut."""
    width = rides.latest - rides.earliest
    pieces = np.clip(np.ceil(width / np.maximum(rides.minutes, 1e-3)), 1, MOST_PIECES).astype(
        np.int64
    )
    ride = np.repeat(np.arange(len(rides)), pieces)
    piece = np.arange(len(ride)) - np.searchsorted(ride, ride)
    each = (width / pieces)[ride]
    cut = rides.take(ride)
    latest = np.where(piece + 1 == pieces[ride], cut.latest, cut.earliest + (piece + 1) * each)
    return replace(cut, earliest=cut.earliest + piece * each, latest=latest), ride
