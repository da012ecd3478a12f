"""Learning the settings from a job's input: `--learn`, and `doctor --write-config`."""

import os
from collections.abc import Iterator, Sequence
from contextlib import closing
from itertools import chain
from pathlib import Path

from streams.cli.display.terminal import note, paragraph
from streams.cli.jobs.file_input import reading, seldom_collecting
from streams.cli.jobs.inputs import Selection
from streams.errors import UserError
from streams.learning.learner import Lesson, learn
from streams.learning.sample import SAMPLE_SIZE, take_sample
from streams.learning.settings_file import as_toml
from streams.logs import Entry, Tally
from streams.logs.files import copy_pipes
from streams.logs.scratch import needing_room
from streams.replay.atomic import STANDARD_OUTPUT, replacing
from streams.replay.bounds import Range
from streams.settings import Settings
from streams.settings.build import build_blueprint
from streams.settings.sources import CONFIG_VARIABLE, read_text


def learned(selection: Selection, settings: Settings) -> Settings:
    """The settings with all that helps on this input, which is printed. It reads the input once."""
    if isinstance(selection, Range):
        with seldom_collecting():
            lesson = learn(take_sample(_entries_of_topic(selection, settings)), settings)
    else:
        with needing_room():
            copy_pipes(selection)
        lesson = learn_from_files(selection, settings, Tally())
    if lesson.advice:
        note(f"Learned from {lesson.sample.describe()}, and applied:")
        for line in as_toml(lesson).strip().split("\n"):
            note(f"  {line}".rstrip())
        note()
    else:
        paragraph(f"No further setting was found that helps on {lesson.sample.describe()}.")
    if not lesson.is_complete:
        paragraph("More may help. Save these with `doctor --write-config`, and learn again.")
    return lesson.settings


def learn_from_files(
    files: Sequence[Path], settings: Settings, tally: Tally, size: int = SAMPLE_SIZE
) -> Lesson:
    data_tags = build_blueprint(settings).data_tags
    with reading(files, settings, data_tags, tally, prints=False) as batches:
        return learn(take_sample(chain.from_iterable(batches), size), settings)


def _entries_of_topic(asked: Range, settings: Settings) -> Iterator[Entry]:
    from streams.cli.jobs.topic_input import open_topic  # the Kafka client is slow to load

    blueprint = build_blueprint(settings)
    with (
        open_topic(asked, settings, blueprint, Tally(), prints=False) as topic,
        closing(topic.log.stretches(topic.span)) as stretches,
    ):
        for item in chain.from_iterable(stretch.items for stretch in stretches):
            if item.frame is not None:
                header = item.frame.header(blueprint.data_tags)
                yield Entry(item.frame, item.source, item.log_time, header)


def check_writable(path: Path, config: Path | None) -> None:
    """Only the settings file that was read may be replaced, since all that it says is kept."""
    config = _settings_file(config)
    is_taken = path != STANDARD_OUTPUT and path.is_file() and path.stat().st_size
    if is_taken and not (config and path.samefile(config)):
        raise UserError(
            f"{path} exists. Give --write-config another name or, to add to a settings file,"
            " give it as --config too."
        )


def write_settings(path: Path, config: Path | None, lesson: Lesson) -> None:
    config = _settings_file(config)
    text = as_toml(lesson, read_text(config) if config else "")
    with replacing(path) as file:
        if config and path != STANDARD_OUTPUT and not path.exists():
            mode = config.stat().st_mode & 0o666 | 0o600  # as private: it may hold secrets
            os.chmod(file.fileno(), mode)  # noqa: PTH101
        file.write((text or "# The sample needed no settings.\n").encode())
    if path != STANDARD_OUTPUT:
        paragraph(f"Wrote {path}. Use it with --config {path}.")


def _settings_file(config: Path | None) -> Path | None:
    named = os.environ.get(CONFIG_VARIABLE)
    return config or (Path(named) if named else None)
