"""The same job done with other tools. Each has its own dependencies, installed at first use."""

import hashlib
import json
import shutil
import subprocess
import sys
from pathlib import Path

from bench.peers.schemas import write_schemas
from bench.rig import KEEP_FOR_EVER, PARTITIONS, Rig, broker
from bench.steady import Run
from bench.tables import progress
from tests.support.tools import CACHE

_HERE = Path(__file__).parent
# The parallel collector spends the least CPU for a given throughput.
_JVM = ("-Xms2g", "-Xmx2g", "-XX:+UseParallelGC", "-Dorg.slf4j.simpleLogger.defaultLogLevel=warn")


def start_floor(rig: Rig, product: Rig, run: Run) -> None:
    """It writes, over and over, what `product` wrote while it was measured."""
    for topic in run.written:
        broker().create_topic(topic.replace(product.app, rig.app), PARTITIONS)
    floor = (sys.executable, "-m", "bench.peers.floor")
    rig.start([*floor, rig.servers, rig.app, str(run.measured.messages), json.dumps(run.written)])


def start_quix(rig: Rig, keyed: bool) -> None:
    requirements = _HERE / "quix" / "requirements.txt"
    venv = _home(requirements)
    if not (venv / "ready").exists():
        progress("Installing Quix Streams")
        subprocess.run([sys.executable, "-m", "venv", "--clear", venv], check=True)
        subprocess.run([venv / "bin/pip", "install", "-q", "-r", requirements], check=True)
        (venv / "ready").touch()
    _start(rig, keyed, venv / "bin/python", _HERE / "quix" / "app.py")


def start_kafka_streams(rig: Rig, keyed: bool) -> None:
    project = _HERE / "kafka-streams"
    sources = sorted(project.rglob("*.java"))
    home = _home(project / "pom.xml", *sources)
    jars = home / "target/dependency/*"
    if not (home / "ready").exists():
        progress("Building the Kafka Streams application")
        home.mkdir(parents=True, exist_ok=True)
        shutil.copy(project / "pom.xml", home)
        maven = ["mvn", "-B", "-q", "dependency:copy-dependencies"]
        subprocess.run(maven, cwd=home, check=True, stdout=sys.stderr)
        subprocess.run(["javac", "-cp", jars, "-d", home, *sources], check=True)
        (home / "ready").touch()
    _start(rig, keyed, "java", *_JVM, "-cp", f"{home}:{jars}", "App")


def _start(rig: Rig, keyed: bool, *command: str | Path) -> None:
    decoded = [rig.names.decoded(name) for name in write_schemas(rig.folder)]
    for topic in (rig.names.lifecycle, rig.names.expiry, *decoded):
        broker().create_topic(topic, PARTITIONS, KEEP_FOR_EVER)
    if not keyed:
        broker().create_topic(rig.names.by_link, PARTITIONS, KEEP_FOR_EVER)
        rig.stages.append((rig.app, rig.names.by_link))
    rig.start([*command, rig.servers, rig.app, rig.folder, rig.stages[-1][1]])


def _home(*files: Path) -> Path:
    digest = hashlib.sha256(b"".join(file.read_bytes() for file in files))
    return CACHE / "peers" / digest.hexdigest()[:16]
