"""Whether the service could start against the Schema Registry. Nothing is registered."""

from collections.abc import Iterator, Mapping

from streams.doctor.findings import Finding, Severity, some_of
from streams.errors import NotAllowed
from streams.pipeline import Blueprint
from streams.records.declared import TRADE
from streams.settings.registry import Registry


def check_registry(
    settings: Registry, blueprint: Blueprint, outputs: Mapping[str, str], *, is_plain: bool
) -> Iterator[Finding]:
    if settings.url is None:
        encoding = "plain Avro" if is_plain else "Avro's single-object encoding"
        yield Finding(Severity.OK, f"None is set, so records use {encoding}.")
        return

    from streams.avro.registry import SchemaRegistry, subject_of  # slow to load

    registry = SchemaRegistry(settings.client_config())
    schemas = blueprint.schemas()
    subjects = {subject_of(topic): schemas[name] for topic, name in outputs.items()}
    (optional,) = (subject_of(topic) for topic, name in outputs.items() if name == TRADE.name)
    try:
        if registry.find(optional, subjects[optional]) is None:
            if not settings.auto_register:
                raise NotAllowed(f"auto_register is off, and {registry.url} lacks {optional}.")
            if not registry.would_accept(optional, subjects[optional]):
                raise NotAllowed(f"{registry.url} holds an incompatible schema under {optional}.")
    except NotAllowed as refusal:
        del subjects[optional]
        yield Finding(
            Severity.WARNING, f"The service would run without its trades topic. {refusal}"
        )
    missing = [name for name, schema in subjects.items() if registry.find(name, schema) is None]
    if not missing:
        yield Finding(Severity.OK, f"{registry.url} has all {len(subjects)} schemas.")
    elif not settings.auto_register:
        yield Finding(
            Severity.PROBLEM,
            f"auto_register is off, and {registry.url} lacks the schemas of {some_of(missing)}. "
            "Register the files that `quote-streams schemas` writes.",
        )
    elif refused := [name for name in missing if not registry.would_accept(name, subjects[name])]:
        yield Finding(
            Severity.PROBLEM,
            f"{registry.url} holds incompatible schemas under {some_of(refused)}. Use another "
            "app_id, or have their compatibility level changed.",
        )
    else:
        yield Finding(Severity.OK, f"{registry.url} answers, and no schema is incompatible.")
        yield Finding(Severity.NOTE, f"The service will register {some_of(missing)}.")
