"""Make the samples from an installed release: python -m tests.release.remake VENV/bin/python"""

import subprocess
import sys
import tempfile
from base64 import b64decode
from pathlib import Path

from tests.release import dialogs, surface
from tests.release.deployment import MODES, Deployment
from tests.release.product import PRINTERS, SAMPLES, SIMULATIONS, Product, load, save
from tests.support.container import any_broker
from tests.support.processes import wait_for


def main(python) -> None:
    release = Product(python)
    for name in SIMULATIONS:
        save(f"{name}.log", release.simulate(name))
    for kind in PRINTERS:
        save(f"{kind}.json", release.records(kind, load("traffic.log")))
    for part in surface.PARTS:
        _save_facts(part, surface.facts(release, part))
    with any_broker() as broker, tempfile.TemporaryDirectory() as folder:
        for mode in MODES:
            _record_upgrade(Deployment(release, broker, mode, Path(folder)), mode)


def _record_upgrade(app: Deployment, mode) -> None:
    """The workers' state is taken earlier than their input, as if they had fallen behind."""
    worked, queued, rest = dialogs.logs(app.product)
    app.create(".raw")
    with app.running():
        _feed_in_mid_log(app, worked)
        topics = {".changelog": app.dump_topic(".changelog")}
        groups = {"": app.dump_group("", app.source)}
        before = app.published()

        _feed_in_mid_log(app, queued)
        topics |= {topic: app.dump_topic(topic) for topic in (".raw", app.source)}
        if not app.keyed:
            groups[".sequencer"] = app.dump_group(".sequencer", ".raw")

        app.feed(rest)
        app.drain()
        _save_facts(f"service-{mode}", set(app.facts()))
    after = {
        topic: [record for record in records if record not in before[topic]]
        for topic, records in app.published().items()
    }
    save("upgrade-rest.log", rest)
    sample = {"topics": topics, "groups": groups, "outcomes": before[".outcomes"], "after": after}
    save(f"upgrade-{mode}.json", sample)


def _feed_in_mid_log(app: Deployment, log) -> None:
    """A feed that is killed never says that its log has ended, so log time stands still."""
    command = [*app.product.command, "feed", "-", "--config", app.config]
    messages = set(log.splitlines())

    def arrived():
        return messages <= {b64decode(each["value"] or "") for each in app.dump_topic(".raw")}

    with subprocess.Popen(command, stdin=subprocess.PIPE) as feed:
        try:
            feed.stdin.write(log)
            feed.stdin.flush()
            wait_for(arrived, "the log to reach the raw topic")
        finally:
            feed.kill()
    app.drain()


def _save_facts(part, facts) -> None:
    (SAMPLES / f"{part}.txt").write_text("".join(f"{fact}\n" for fact in sorted(facts)))


if __name__ == "__main__":
    main(*sys.argv[1:])
