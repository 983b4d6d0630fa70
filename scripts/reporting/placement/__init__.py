"""The page of `sdnsim place`."""

from ..files import Json
from ..markup import Sections
from . import curve, domains, overview
from .plan import read_plan


def build(summary: Json) -> Sections:
    plan = read_plan(summary)
    return {"Plan": overview.build(plan), "Domains": domains.build(plan),
            "Controllers": curve.build(plan)}
