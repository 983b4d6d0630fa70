"""The switches and links of scenario.json."""

import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from .files import Json, read_json


@dataclass(frozen=True)
class Topology:
    """Switches are known by their ids."""

    names: dict[int, str]
    neighbours: dict[int, list[int]]
    # Longitude + latitude * 1j, for the switches that have them.
    coordinates: dict[int, complex]

    def hops_from(self, *sources: int) -> dict[int, int]:
        """To each switch that can be reached, nearest first."""
        hops = dict.fromkeys(sources, 0)
        queue = list(sources)
        for switch in queue:
            for neighbour in self.neighbours[switch]:
                if neighbour not in hops:
                    hops[neighbour] = hops[switch] + 1
                    queue.append(neighbour)
        return hops


def _spell_controls(label: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f]",
                  lambda match: r"\n" if match[0] == "\n" else rf"\x{ord(match[0]):02x}", label)


def _name_switches(labels: dict[int, str]) -> dict[int, str]:
    """As the other files do; docs/topologies.md has the rule."""
    spelled = {switch: _spell_controls(label) for switch, label in labels.items()}
    with_id = {switch: f"{label or 'node'}#{switch}" for switch, label in spelled.items()}
    uses = Counter([*labels.values(), *with_id.values(), "", "None", "?"])
    return {switch: label if uses[label] == 1 and label == spelled[switch] else with_id[switch]
            for switch, label in labels.items()}


def _read_degrees(value: Json, limit: int) -> float:
    if abs(value.number()) > limit:
        raise value.error(f"should be from -{limit} to {limit}")
    return value.number()


def read_topology(path: Path) -> Topology:
    section = read_json(path)["topology"]
    nodes = {node["id"].integer(): node for node in section["nodes"].items()}
    neighbours: dict[int, set[int]] = {switch: set() for switch in nodes}
    for link in section["links"].items():
        ends = [end.integer() for end in link["between"].items()]
        if len(ends) != 2 or not all(end in nodes for end in ends):
            raise link.error("should join two of the nodes")
        neighbours[ends[0]].add(ends[1])
        neighbours[ends[1]].add(ends[0])
    return Topology(
        _name_switches({switch: node["label"].text() for switch, node in nodes.items()}),
        {switch: sorted(others) for switch, others in neighbours.items()},
        {switch: complex(_read_degrees(node["longitude"], 360), _read_degrees(node["latitude"], 90))
         for switch, node in nodes.items() if node.find("latitude")})
