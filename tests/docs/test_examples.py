"""The examples in the manual give what it says that they give."""

import os
import re
from contextlib import ExitStack
from pathlib import Path

import pytest

from tests.docs.pages import FENCED, examples, read
from tests.query.support import ask
from tests.support.processes import Child, free_port, wait_for
from tests.support.product import COMMAND, RunningService, quote_streams, variables

ON_KAFKA = ("feed", "run", "tail")


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def commands(page, on_kafka):
    return [
        (arguments, answer)
        for program, arguments, answer in examples(page)
        if program == "quote-streams" and (arguments[0] in ON_KAFKA) == on_kafka
    ]


@pytest.mark.parametrize("page", ["README.md", "docs/tutorial.md", "docs/questions.md"])
def test_every_command_on_a_file_gives_the_answer_shown(page):
    shown_on_page = commands(page, on_kafka=False)
    assert len(shown_on_page) > 3
    for arguments, answer in shown_on_page:
        shown, _ = ask(*arguments)
        if "--output" in arguments:
            assert Path(arguments[-1]).stat().st_size > 1000, arguments
        elif answer:
            assert shown == answer, arguments
        else:
            assert shown, arguments


@pytest.mark.parametrize("page", ["README.md", "docs/tutorial.md"])
def test_every_command_on_kafka_gives_the_answer_shown(page, broker, app_id, tmp_path):
    raw = broker.create_topic(f"{app_id}-raw", partitions=2)
    env = variables(bootstrap_servers=broker.bootstrap_servers, app_id=app_id, input_topic=raw)
    ask("simulate", "--sample", "--output", "sample.log")

    def lines(arguments):
        done = quote_streams(*arguments, env=env)
        assert done.returncode == 0, done.stderr
        return sorted(done.stdout.splitlines())  # partitions come in any order

    def follow(arguments):
        """Q-502 expires, so it is on both topics that the pages follow."""
        with Child([*COMMAND, *arguments], tmp_path / "tail.log", os.environ | env) as tail:
            wait_for(lambda: tail.check_running() or "Q-502" in tail.output(), "an event")

    def until_shown(arguments, answer):
        wait_for(lambda: lines(arguments) == sorted(answer.splitlines()), f"{arguments}", 60)

    shown_on_page = commands(page, on_kafka=True)
    assert {arguments[0] for arguments, _ in shown_on_page} == set(ON_KAFKA)
    with ExitStack() as running:
        for arguments, answer in shown_on_page:
            if arguments[0] == "run":
                port = free_port()
                served = env | variables(metrics_port=port)
                service = RunningService(tmp_path / "run.log", served, arguments, port)
                running.enter_context(service).wait_until_ready()
            elif arguments[0] == "tail" and "--no-follow" not in arguments:
                follow(arguments)
            else:
                until_shown(arguments, answer)


@pytest.mark.parametrize("page", ["README.md", "docs/tutorial.md", "docs/testing.md"])
def test_every_make_target_exists(page):
    named = re.findall(r"(?:^|`|\$ )make (\w+)", read(page), re.MULTILINE)
    assert named
    assert set(named) <= set(re.findall(r"^(\w+):", read("Makefile"), re.MULTILINE))


def test_the_python_examples_print_what_is_shown(capsys):
    ask("simulate", "--sample", "--output", "sample.log")
    blocks = FENCED.findall(read("docs/python.md"))
    assert [language for language, _ in blocks] == ["python", "text"] * 3
    names = {}
    for (_, code), (_, answer) in zip(blocks[::2], blocks[1::2], strict=True):
        exec(code, names)
        assert capsys.readouterr().out.split() == answer.split()
