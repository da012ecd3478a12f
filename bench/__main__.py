import importlib
import sys

from streams.compiled import is_compiled

# Each is a module with `main(arguments) -> bool`, which says whether its targets were met.
BENCHMARKS = [
    "throughput",
    "sequencer",
    "latency",
    "state",
    "closed",
    "recovery",
    "stall",
    "memory",
    "idle",
    "replay",
    "decode",
    "scaling",
]


def main(arguments: list[str]) -> int:
    if arguments and arguments[0] not in BENCHMARKS:
        print(f"usage: python -m bench [{'|'.join(BENCHMARKS)} [options]]", file=sys.stderr)
        return 2
    if not is_compiled():
        print("Running interpreted; the targets are for `make install`'s build.", file=sys.stderr)
    modules = (importlib.import_module(f"bench.{name}") for name in arguments[:1] or BENCHMARKS)
    results = [module.main(arguments[1:]) for module in modules]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
