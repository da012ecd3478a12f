import tarfile
from collections.abc import Iterator

import pytest

from tests.support import maven
from tests.support.cluster import LIGHT_JVM
from tests.support.processes import Child, free_port, wait_for
from tests.support.product import http_get
from tests.support.tools import Unavailable, skip_or_fail

APICURIO = "io.apicurio:apicurio-registry-app:2.3.1.Final:tar.gz:all"


@pytest.fixture(scope="package")
def apicurio(tmp_path_factory) -> Iterator[str]:
    """The URL of its Confluent-compatible API."""
    folder, port = tmp_path_factory.mktemp("apicurio"), free_port()
    try:
        archive = maven.artifact(APICURIO, folder)
    except Unavailable as error:
        skip_or_fail(str(error))
    with tarfile.open(archive) as packed:
        packed.extractall(folder, filter="data")
    (jar,) = folder.glob("*-runner.jar")
    address = ["-Dquarkus.http.host=127.0.0.1", f"-Dquarkus.http.port={port}"]
    with Child(["java", *LIGHT_JVM, *address, "-jar", jar], folder / "log") as server:

        def answers() -> bool:
            server.check_running()
            return http_get(port, "/apis/ccompat/v6/subjects")[0] == 200

        wait_for(answers, "Apicurio to start")
        yield f"http://127.0.0.1:{port}/apis/ccompat/v6"
