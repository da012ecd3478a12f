import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from tests.fix.forms import quote
from tests.support.tools import skip_or_fail

ROOT = Path(__file__).parent.parent
NO_COMPILER = {"CC": "no-such-compiler"}


@pytest.fixture
def project(tmp_path) -> Path:
    for name in ("setup.py", "pyproject.toml", "README.md", "MANIFEST.in", "NOTICE"):
        shutil.copy(ROOT / name, tmp_path)
    for name in ("streams", "schemas"):
        litter = shutil.ignore_patterns("*.so", "__pycache__")
        shutil.copytree(ROOT / name, tmp_path / name, ignore=litter)
    return tmp_path


def build_wheel(project: Path, **variables: str) -> subprocess.CompletedProcess[str]:
    command = [sys.executable, "-c", "import setuptools.build_meta as b; b.build_wheel('dist')"]
    environment = {**os.environ, "STREAMS_BUILD": "", **variables}
    return subprocess.run(command, cwd=project, env=environment, capture_output=True, text=True)


def test_with_no_compiler_the_wheel_is_whole_and_runs_interpreted(project, tmp_path_factory):
    built = build_wheel(project, **NO_COMPILER)
    assert built.returncode == 0, built.stderr
    assert "will run interpreted" in built.stderr
    site = tmp_path_factory.mktemp("site")
    (wheel,) = project.glob("dist/*-py3-none-any.whl")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(site)

    def run(*arguments: str) -> bytes:
        command = [sys.executable, "-m", "streams", *arguments]
        return subprocess.check_output(command, cwd=site, input=quote())

    assert b"(interpreted" in run("--version")
    assert b"QUOTED" in run("replay", "-")
    assert list(site.glob("*.dist-info/licenses/NOTICE"))
    shipped = {path.name for path in site.glob("streams/schemas/*.avsc")}
    assert shipped == {path.name for path in ROOT.glob("schemas/*.avsc")} >= {"Quote.avsc"}


def test_a_build_that_must_be_compiled_does_not_fall_back(project):
    built = build_wheel(project, STREAMS_BUILD="compiled", **NO_COMPILER)
    assert built.returncode != 0
    assert "No C compiler" in built.stderr


def test_a_type_error_fails_the_build(project):
    if shutil.which("cc") is None:
        skip_or_fail("no C compiler")
    shutil.rmtree(project / "streams")
    (project / "streams" / "store").mkdir(parents=True)
    (project / "streams" / "__init__.py").touch()
    (project / "streams" / "store" / "__init__.py").touch()
    (project / "streams" / "store" / "save.py").write_text("size: int = 'large'\n")
    built = build_wheel(project)
    assert built.returncode != 0
    assert "Incompatible types" in built.stdout + built.stderr
