"""The files of a sweep's folder. docs/studies.md specifies them."""

from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from ..files import Json, read_rows


class Mean(NamedTuple):
    value: float
    # Half the width of the 95% confidence interval; one run gives none.
    margin: float | None = None
    # How many of the point's runs lack the metric.
    lacking: int = 0


class Subject(NamedTuple):
    """A point of the study, or one of its flows."""

    # By parameter, and under "flow" the flow's name, which is empty for the run as a whole.
    labels: dict[str, str]
    means: dict[str, Mean]


class Study:
    def __init__(self, summary: Json) -> None:
        self.folder = summary.path.parent
        self.summary = summary
        self.parameters = self.summary["parameters"].texts()
        self.run_metrics = self.summary["run_metrics"].texts()
        self.flow_metrics = self.summary["flow_metrics"].texts()
        self.seeds = self.summary["runs"].integer() // max(1, self.summary["points"].integer())

    @cached_property
    def subjects(self) -> list[Subject]:
        found: dict[tuple[int, str], Subject] = {}
        for row in read_rows(self.folder / "means.csv"):
            key = (row.integer("point"), row.text("flow"))
            if key not in found:
                found[key] = Subject({name: row.text(name) for name in [*self.parameters, "flow"]},
                                     {})
            mean = row.signed_number("mean")
            margin = row.signed_number("ci_high") - mean if row.text("ci_high") else None
            found[key].means[row.text("metric")] = Mean(mean, margin,
                                                        self.seeds - row.integer("runs"))
        return list(found.values())

    @cached_property
    def first_runs(self) -> list[tuple[dict[str, str], Path]]:
        """Of each point, its labels and the folder of its first run, if that has a result."""
        return [({name: row.text(name) for name in self.parameters},
                 self.folder / "runs" / row.text("key"))
                for row in read_rows(self.folder / "runs.csv")
                if row.integer("run") % self.seeds == 0 and row.text("status") in ("ok", "failed")
                and row.text("key").isalnum()]
