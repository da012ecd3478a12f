"""Prints the facts that only an import shows. It runs in the interpreter of the product examined.

Settings and metrics are listed in full nowhere else, so these two imports are not of the API.
"""

import inspect
import json
import sys

import streams
from streams.metrics.declarations import Metric
from streams.settings import Settings


def settings():
    schema = Settings.model_json_schema()

    def walk(node, path):
        if "$ref" in node:
            yield from walk(schema["$defs"][node["$ref"].rpartition("/")[2]], path)
        elif "default" in node:
            yield f"{path} defaults to {json.dumps(node['default'])}"
        yield from (f"{path} may be {choice}" for choice in node.get("enum", []))
        for name, field in node.get("properties", {}).items():
            inner = f"{path}.{name}".lstrip(".")
            yield f"{inner} is {'required' if name in node.get('required', []) else 'optional'}"
            yield from walk(field, inner)
        for option in node.get("anyOf", []):
            yield from walk(option, path)
        for members in (node.get("items"), node.get("additionalProperties")):
            if isinstance(members, dict):
                yield from walk(members, f"{path}.*")

    return walk(schema, "")


def metrics():
    for metric in (member.value for member in Metric):
        yield f"{metric.name} is a {metric.kind}"
        yield from (f"{metric.name} has the label {label}" for label in metric.labels)
        yield from (f"{metric.name} has the bucket {bound:g}" for bound in metric.buckets)


def api(log):
    for name in streams.__all__:
        exported = getattr(streams, name)
        if inspect.isclass(exported):
            bases = (base for base in exported.__mro__ if base.__module__ == "builtins")
            yield from (f"{name} derives from {base.__name__}" for base in bases)
            continue
        for place, each in enumerate(inspect.signature(exported).parameters.values()):
            where = "by keyword" if each.kind is each.KEYWORD_ONLY else f"in place {place}"
            yield f"{name}() takes {each.replace(annotation=each.empty)} {where}"
    for name in ("decode", "events", "outcomes"):
        for record in getattr(streams, name)(log):
            for field, value in record.items():
                if value is not None:
                    yield f"{name}() gives {field} as {type(value).__name__}"


if __name__ == "__main__":
    part, log = sys.argv[1:]
    facts = {"settings": settings(), "metrics": metrics(), "api": api(log)}[part]
    print("\n".join(facts))
