"""Apache Kafka in a container, where a Docker engine answers."""

import subprocess
from typing import Self

from tests.support.broker import KAFKA_VERSION, QUICK_SETTINGS, Broker, replication_settings
from tests.support.cluster import Cluster
from tests.support.processes import free_port, wait_for
from tests.support.tools import find_tool


def any_broker(port: int | None = None) -> Broker:
    """One broker, not yet started: a container if that is possible, otherwise from the jars."""
    return ContainerBroker(port or free_port()) if docker_answers() else Cluster(port=port)


def docker_answers() -> bool:
    docker = find_tool("docker")
    if docker is None:
        return False
    try:
        return subprocess.run([docker, "version"], capture_output=True, timeout=20).returncode == 0
    except subprocess.TimeoutExpired:
        return False


class ContainerBroker(Broker):
    """The official image. Testcontainers' reaper removes it if this process dies."""

    def __init__(self, port: int) -> None:
        from testcontainers.core.container import DockerContainer

        super().__init__(f"127.0.0.1:{port}")
        settings = {
            "node.id": 1,
            "process.roles": "broker,controller",
            "listeners": "HOST://:9092,INTERNAL://localhost:9093,CONTROLLER://localhost:9094",
            "advertised.listeners": f"HOST://{self.bootstrap_servers},INTERNAL://localhost:9093",
            "listener.security.protocol.map": (
                "HOST:PLAINTEXT,INTERNAL:PLAINTEXT,CONTROLLER:PLAINTEXT"
            ),
            "inter.broker.listener.name": "INTERNAL",
            "controller.listener.names": "CONTROLLER",
            "controller.quorum.voters": "1@localhost:9094",
            **QUICK_SETTINGS,
            **replication_settings(1),
        }
        self._container = DockerContainer(f"apache/kafka:{KAFKA_VERSION}")
        self._container.with_bind_ports(9092, ("127.0.0.1", port))
        for name, value in settings.items():
            self._container.with_env("KAFKA_" + name.upper().replace(".", "_"), str(value))

    def __enter__(self) -> Self:
        self._container.start()
        try:
            wait_for(self._started, "the Kafka container to start", timeout=240)
        except BaseException:
            self.close()
            raise
        return self

    def _started(self) -> bool:
        return b"Kafka Server started" in b"".join(self._container.get_logs())

    def close(self) -> None:
        super().close()
        self._container.stop()
