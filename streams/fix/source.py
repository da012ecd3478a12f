"""Where a message was read."""

from typing import Final

from mypy_extensions import i64, mypyc_attr


@mypyc_attr(acyclic=True)
class Source:
    """A record of a Kafka topic, or a line of a file."""

    def __init__(self, name: str, partition: i64, position: i64) -> None:
        self.name: Final = name  # the topic or the file
        self.partition = partition  # negative for a file
        self.position = position  # the offset, or the line counted from 1

    def is_file(self) -> bool:
        return self.partition < 0

    def as_dict(self) -> dict[str, str | int | None]:
        """The `source` field of every output record."""
        fields: dict[str, str | int | None] = dict.fromkeys(
            ("topic", "partition", "offset", "file", "line")
        )
        if self.is_file():
            fields.update(file=self.name, line=self.position)
        else:
            fields.update(topic=self.name, partition=self.partition, offset=self.position)
        return fields

    def __str__(self) -> str:
        if self.is_file():
            return f"{self.name}:{self.position}"
        return f"{self.name}[{self.partition}]@{self.position}"


def file_line(file: str, line: i64) -> Source:
    return Source(file, -1, line)
