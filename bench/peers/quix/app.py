"""Arguments: bootstrap servers, application id, a folder of schemas, and the topic to join from.

If that is not the raw topic, the raw topic is passed on to it.
"""

import sys
from pathlib import Path

from codec import Codec
from join import Join
from quixstreams import Application, State, message_context
from quixstreams.models import Serializer


class Payload(Serializer):
    """Rows are (topic, Avro bytes)."""

    def __call__(self, value: tuple[str, bytes], ctx: object) -> bytes:
        return value[1]


def main(servers: str, app_id: str, folder: str, source: str) -> None:
    codec = Codec(Path(folder))
    app = Application(
        servers,
        consumer_group=app_id,
        auto_offset_reset="earliest",
        processing_guarantee="exactly-once",
        commit_interval=0.1,
        state_dir=Path(folder, "state"),
        producer_extra_config={"compression.type": "lz4", "linger.ms": 20},
        loglevel="WARNING",
    )
    topics = {
        name: app.topic(f"{app_id}.{name}", value_serializer=Payload())
        for name in ("lifecycle", "expiry", *(form.topic for form in codec.messages.values()))
    }

    def process(raw: bytes, key: bytes, millis: int, headers: object, state: State) -> list:
        join, rows = Join(state), []
        join.fire_timers(millis // 1000)
        if decoded := codec.decode(raw):
            form, message = decoded
            place = message_context()
            message.update(partition=place.partition, offset=place.offset)
            rows.append((form.topic, form.encode(message)))
            join.accept(message)
        for event in join.events:
            value = codec.events.encode(event)
            rows.append(("lifecycle", value))
            if event["type"].endswith("EXPIRED"):
                rows.append(("expiry", value))
        return rows

    raw = app.dataframe(app.topic(f"{app_id}.raw", value_deserializer="bytes"))
    if source != f"{app_id}.raw":
        by_link = app.topic(source, value_serializer="bytes", value_deserializer="bytes")
        raw.to_topic(by_link)
        raw = app.dataframe(by_link)
    rows = raw.apply(process, stateful=True, expand=True, metadata=True)
    rows.to_topic(lambda row, *_: topics[row[0]])
    app.run()


if __name__ == "__main__":
    main(*sys.argv[1:])
