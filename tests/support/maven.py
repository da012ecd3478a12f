"""Jars and their dependencies, resolved by Maven once and then kept in a cache."""

import fcntl
import hashlib
import subprocess
import tempfile
from pathlib import Path

from tests.support.tools import CACHE, Unavailable, find_tool

POM = """<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>quotestreams</groupId><artifactId>jars</artifactId><version>0</version>
  <dependencies>{}</dependencies>
</project>"""
DEPENDENCY = (
    "<dependency><groupId>{}</groupId><artifactId>{}</artifactId><version>{}</version></dependency>"
)


def classpath(*artifacts: str) -> str:
    """The Java class path for artifacts named `group:artifact:version`."""
    if find_tool("java") is None:
        raise Unavailable("java is not installed (17 or later is needed)")
    folder = CACHE / "jars" / hashlib.sha256(" ".join(artifacts).encode()).hexdigest()[:16]
    folder.parent.mkdir(parents=True, exist_ok=True)
    with folder.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not folder.exists():
            _resolve(artifacts, folder)
    return str(folder / "*")


def artifact(name: str, folder: Path) -> Path:
    """One file, without its dependencies, copied into an empty folder."""
    _fetch(name, folder, "dependency:copy", f"-Dartifact={name}", "-DoutputDirectory=.")
    return next(folder.iterdir())


def _resolve(artifacts: tuple[str, ...], folder: Path) -> None:
    dependencies = "".join(DEPENDENCY.format(*artifact.split(":")) for artifact in artifacts)
    with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
        project = Path(scratch)
        (project / "pom.xml").write_text(POM.format(dependencies))
        _fetch(artifacts[0], project, "dependency:copy-dependencies", "-DoutputDirectory=jars")
        (project / "jars").rename(folder)


def _fetch(what: str, folder: Path, *goal: str) -> None:
    maven = find_tool("mvn")
    if maven is None:
        raise Unavailable(f"mvn is not installed, and it is needed to fetch {what}")
    result = subprocess.run([maven, "-B", "-q", *goal], cwd=folder, capture_output=True, text=True)
    if result.returncode != 0:
        raise Unavailable(f"Maven could not fetch {what}:\n{result.stdout[-2000:]}")
