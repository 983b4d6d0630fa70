"""Whether the run passed, and its few most telling figures."""

from collections import Counter

from .. import selection
from ..control import OUTCOMES, Control
from ..files import Json
from ..markup import Block, Html, bullets, tag
from ..results import Flow, Results
from ..text import counted, percent, seconds


def _banner(summary: Json) -> Html:
    checks = summary["checks"].items()
    failed = [check["name"].text() for check in checks if not check["passed"].flag()]
    if failed:
        return tag("p", tag("strong", "Failed."), f" Checks that failed: {', '.join(failed)}.",
                   class_="failed")
    applied = [check["name"].text() for check in checks if check["examined"].integer() > 0]
    detail = f" Checks that held: {', '.join(applied)}." if applied else " Nothing was checked."
    return tag("p", tag("strong", "Passed."), detail, class_="passed")


def _worst_case(results: Results, search: Json) -> Html:
    name = search["flow"].text()
    reached_s, bound_s = search["reached_s"].optional_number(), search["bound_s"].optional_number()
    if reached_s is None:
        outcome = "delivered no packet."
    elif bound_s is None:
        outcome = f"reached {seconds(reached_s)}, and has no bound."
    else:
        outcome = (f"reached {seconds(reached_s)}, which is "
                   f"{percent(search['ratio'].optional_number())} of its bound of "
                   f"{seconds(bound_s)}")
        constant_s = next((flow.constant_s for flow in results.flows if flow.name == name), 0)
        if 0 < constant_s < min(reached_s, bound_s):
            share = (reached_s - constant_s) / (bound_s - constant_s)
            outcome += f", or {percent(share)} less the constant part"
        outcome += "."
    return tag("p", tag("strong", "Worst-case search"), f": “{name}” {outcome}")


def _control_headlines(control: Control, flows: list[Flow]) -> list[str]:
    entry, outcomes = control.entry, Counter(request.outcome for request in control.requests)
    listed = ", ".join(f"{outcomes[outcome]:,} {outcome}" for outcome in OUTCOMES)
    lines = [f"{counted(len(control.switches), 'controller')} ({entry['protocol'].text()}, "
             f"{entry['update'].text()} updates) got {counted(len(control.requests), 'request')}"
             f"{': ' + listed if outcomes else ''}. The run had "
             f"{counted(entry['leaderships'].integer(), 'leadership')} and "
             f"{counted(entry['recoveries'].integer(), 'recovery', 'recoveries')}."]
    if flows:
        sent, dropped = (sum(flow.entry[key].integer() for flow in flows)
                         for key in ("sent", "dropped"))
        lines.append(f"Their messages went in band, in {counted(len(flows), 'further flow')}: "
                     f"{counted(sent, 'packet')}, {dropped:,} dropped.")
    return lines


def _headlines(results: Results) -> list[str]:
    flows = [flow for flow in results.flows if not flow.is_control]
    if not flows:
        return ["The scenario has no flows."]
    sent, delivered, dropped, in_flight = (sum(flow.entry[key].integer() for flow in flows)
                                           for key in ("sent", "delivered", "dropped", "in_flight"))
    bounded = sum(flow.bound_s is not None for flow in flows)
    lines = [f"{counted(len(flows), 'flow')} sent {counted(sent, 'packet')} in "
             f"{seconds(results.summary['duration_s'].number())}: {delivered:,} delivered, "
             f"{dropped:,} dropped, {in_flight:,} still in flight.",
             f"Flows with a delay bound: {bounded:,} of {len(flows):,}."]
    compared = [flow for flow in flows if flow.share_of_bound is not None]
    # Policies may have sent the slowest packet on a way with another constant part.
    if compared and not (selection.has_policies(results)
                         or any(flow.took_another_way for flow in compared)):
        closest = max(compared, key=lambda flow: flow.share_of_bound or 0)
        lines[-1] += (f" Less the constant part, “{closest.name}” used the most of its bound: "
                      f"{percent(closest.share_of_bound)}.")
    if statuses := Counter(flow.deadline_status for flow in flows if flow.deadline_status):
        listed = ", ".join(f"{count:,} {status}" for status, count in sorted(statuses.items()))
        lines.append(f"Deadlines: {listed}.")
    return lines


def build(results: Results) -> list[Block]:
    blocks: list[Block] = [_banner(results.summary)]
    if search := results.summary.find("worst_case"):
        blocks.append(_worst_case(results, search))
    lines = _headlines(results)
    if results.control:
        lines += _control_headlines(results.control,
                                    [flow for flow in results.flows if flow.is_control])
    return [*blocks, bullets(lines)]
