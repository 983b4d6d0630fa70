"""Scenarios and studies as an editor sees them."""

import json
import re
from pathlib import Path

import yaml

SCHEMAS = Path(__file__).resolve().parents[2] / "schemas"


class Loader(yaml.SafeLoader):
    """YAML 1.2, in which `on` and `no` are words and 1e-6 is a number."""

    yaml_implicit_resolvers = {
        first: [(tag, pattern) for tag, pattern in resolvers
                if not tag.endswith(":bool") or first in "tTfF"]
        for first, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()}


Loader.add_implicit_resolver("tag:yaml.org,2002:float", re.compile(r"^\d+e[-+]?\d+$"), "0123456789")


def load_all(text):
    return list(yaml.load_all(text, Loader))


def kind_of(document):
    return "study" if {"scenario", "input", "vary", "points"} & set(document) else "scenario"


def schema(kind):
    return json.loads((SCHEMAS / f"{kind}.json").read_text())


def samples(kind):
    text = (Path(__file__).parent / "every-key.yaml").read_text()
    return [sample for sample in load_all(text) if kind_of(sample) == kind]


def places(root, schema, value, path=()):
    """Where a document meets a part of the schema that lists keys or keywords."""
    if "$ref" in schema:
        schema = root["definitions"][schema["$ref"].rpartition("/")[2]]
    for other in schema.get("anyOf", []) + schema.get("allOf", []):
        yield from places(root, other, value, path)
    if "enum" in schema and isinstance(value, str):
        yield schema, path
    elif "properties" in schema and isinstance(value, dict):
        yield schema, path
        for key, member in value.items():
            yield from places(root, schema["properties"][key], member, (*path, key))
    elif "items" in schema and isinstance(value, list):
        for index, item in enumerate(value):
            yield from places(root, schema["items"], item, (*path, index))
