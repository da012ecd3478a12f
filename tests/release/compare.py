"""How today's records differ from a release's. A field that was added since is no difference."""

from collections import Counter
from collections.abc import Iterator

_SHOWN = 20


def record_name(record) -> str:
    if "event_id" in record:
        return f"{record['type']} event {record['event_id']}"
    if "outcome_id" in record:
        return f"outcome {record['outcome_id']}"
    return "message 35={MsgType} 49={SenderCompID} 56={TargetCompID} 34={MsgSeqNum}".format(
        **record
    )


def assert_same_records(released, today) -> None:
    found = list(differences(released, today))
    assert not found, "\n".join([f"{len(found)} differences from the release:", *found[:_SHOWN]])


def differences(released, today) -> Iterator[str]:
    """Records are paired by name, so that one lost record does not make all the rest differ."""
    then, now = _by_name(released), _by_name(today)
    for name, record in then.items():
        if name in now:
            yield from _changed_fields(_corrected(record, now[name]), now[name], f"{name}: ")
        else:
            yield f"{name} is lost"
    yield from (f"{name} is new" for name in now if name not in then)
    orders = [name for name in then if name in now], [name for name in now if name in then]
    for old, new in zip(*orders, strict=True):
        if old != new:
            yield f"{new} now comes before {old}"
            return


def _corrected(then, now) -> dict:
    """After a hit, the release let a deadline that changed nothing move an outcome's time on."""
    was_hit = "outcome_id" in then and (then.get("cl_ord_id") or then.get("quote_resp_id"))
    return then | {"time": min(then["time"], now["time"])} if was_hit else then


def _by_name(records) -> dict[str, dict]:
    seen, named = Counter(), {}
    for record in records:
        name = record_name(record)
        seen[name] += 1
        named[name if seen[name] == 1 else f"{name} (copy {seen[name]})"] = record
    return named


def _changed_fields(then, now, path) -> Iterator[str]:
    if isinstance(then, dict) and isinstance(now, dict):
        for field, value in then.items():
            if field in now:
                yield from _changed_fields(value, now[field], f"{path}.{field}")
            else:
                yield f"{path}.{field} is gone"
    elif isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        for index, pair in enumerate(zip(then, now, strict=True)):
            yield from _changed_fields(*pair, f"{path}[{index}]")
    elif then != now or type(then) is not type(now):
        yield f"{path} was {then!r}, and is {now!r}"
