"""Several topics read as one, as `input_topic = "in,out"` asks. No topic's name has a comma.

Their partitions are numbered in turn: in[0] is 0, out[0] is 1, in[1] is 2, and so on. No number
then changes when a topic grows, and those of a topic that stands alone are its own.
"""

from typing import Final

NOT_JOINED: Final = -1


class Joined:
    def __init__(self, topic: str) -> None:
        self.names = topic.split(",")

    def number(self, name: str, partition: int) -> int:
        if name not in self.names:
            return NOT_JOINED
        return partition * len(self.names) + self.names.index(name)

    def place(self, number: int) -> tuple[str, int]:
        """The topic and its partition."""
        partition, nth = divmod(number, len(self.names))
        return self.names[nth], partition

    def label(self, number: int) -> str:
        return "{}[{}]".format(*self.place(number)) if len(self.names) > 1 else str(number)
