"""When each verified property was broken, and the policies that the guard refused."""

from typing import NamedTuple

from matplotlib.ticker import MaxNLocator

from .. import style
from ..files import Json, read_rows
from ..lettering import fitted, inches
from ..markup import MAX_ROWS, Block, Plot, note, rest_note, table
from ..results import Results
from ..text import MISSING, counted, seconds, unit_for

MAX_PROPERTIES = 30


class Breach(NamedTuple):
    name: str
    from_s: float
    until_s: float | None
    entry: Json


def _name(check: Json) -> str:
    return check["name"].text().removeprefix("verify:")


def _breaches(check: Json) -> list[Breach]:
    return [Breach(_name(check), entry["from_s"].number(), entry["until_s"].optional_number(),
                   entry) for entry in check["breaches"].items()]


def _witness_cells(evidence: Json) -> list[str]:
    witness = evidence.find("witness")
    if witness is None:
        return [MISSING, MISSING]
    return [" → ".join(hop["switch"].text() for hop in witness["path"].items()),
            witness["packet"].text().replace(",", ", ")]


def _plot(checks: list[Json], changes_s: list[float]) -> Plot:
    names = ["tables change", *(fitted(_name(check), 2) for check in checks)]
    breaches = [_breaches(check) for check in checks]
    times_s = changes_s + [breach.from_s for own in breaches for breach in own]
    margin_s = 0.08 * (max(times_s) - min(times_s) or max(times_s) or 1)
    start_s, end_s = max(min(times_s) - margin_s, 0), max(times_s) + margin_s
    clock = unit_for(end_s)
    figure, (axes,) = style.panels(1, height=0.24 * len(names), top=0.05, right=0.3,
                                   left=0.2 + max(map(inches, names)), width=style.WIDTH_INCHES)
    axes.vlines([time_s / clock.size for time_s in changes_s], -0.3, 0.3, color=style.GREY,
                linewidth=0.6, rasterized=len(changes_s) > style.MAX_VECTOR_POINTS)
    for row, own in enumerate(breaches, start=1):
        axes.hlines(row, start_s / clock.size, end_s / clock.size, color=style.PALE_GREY, zorder=1)
        spans = [(breach.from_s / clock.size,
                  ((breach.until_s or end_s) - breach.from_s) / clock.size) for breach in own]
        if spans:
            axes.broken_barh(spans, (row - 0.3, 0.6), color=style.VERMILION, linewidth=0.8,
                             label="broken", zorder=2)
    style.name_rows(axes, names, len(names))
    axes.set(xlim=(start_s / clock.size, end_s / clock.size), xlabel=f"Time ({clock.name})")
    axes.xaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10]))
    axes.ticklabel_format(axis="x", useOffset=False)
    style.legend(figure)
    return Plot("verified-properties", figure,
                f"The tables changed at {counted(len(changes_s), 'instant')}. A bar is a time in "
                "which some packet, sent or not, would break the property; for a temporal "
                "formula, the configuration that shows it to be false.")


def _breach_blocks(checks: list[Json]) -> list[Block]:
    breaches = sorted((breach for check in checks for breach in _breaches(check)),
                      key=lambda breach: breach.from_s)
    if not breaches:
        return []
    header = ["Property", "After a change at", "Path of the witness", "Its packet", "From", "For"]
    rows = ([breach.name, ", ".join(breach.entry["changed"].texts()) or MISSING,
             *_witness_cells(breach.entry), seconds(breach.from_s, 6),
             "ever" if breach.until_s is None else seconds(breach.until_s - breach.from_s, 4)]
            for breach in breaches[:MAX_ROWS])
    return [table(header, rows, text_columns=4),
            *rest_note(len(breaches), "breaches", "summary.json")]


def _refusal_blocks(results: Results) -> list[Block]:
    refused = [request for request in results.summary["requests"].items() if request.find("breaks")]
    if not refused:
        return []
    header = ["Policy nacked by the guard", "Together with", "Would break", "Path of the witness",
              "Its packet"]
    rows = ([request["policy"].text(), request["conflict"].optional_text() or MISSING,
             request["breaks"]["name"].text(), *_witness_cells(request["breaks"])]
            for request in refused[:MAX_ROWS])
    return [table(header, rows, text_columns=5),
            *rest_note(len(refused), "such nacks", "summary.json")]


def build(results: Results) -> list[Block]:
    checks = [check for check in results.summary["checks"].items() if check.find("breaches")]
    if not checks:
        return []
    changes_s = sorted({row.number("time_s")
                        for row in read_rows(results.folder / "table-changes.csv")})
    shown = sorted(checks, key=lambda check: check["passed"].flag())[:MAX_PROPERTIES]
    blocks: list[Block] = [_plot(shown, changes_s) if changes_s else
                           note("The tables never changed, so there was one configuration.")]
    if changes_s and len(checks) > len(shown):
        blocks.append(note(f"The plot has {len(shown)} of {len(checks):,} properties, those that "
                           "failed first."))
    return blocks + _breach_blocks(checks) + _refusal_blocks(results)
