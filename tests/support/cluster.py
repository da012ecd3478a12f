"""Apache Kafka from its jars: one or more KRaft nodes on loopback, each free to be killed."""

import base64
import shutil
import socket
import subprocess
import tempfile
import uuid
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Self

from tests.support import maven
from tests.support.broker import KAFKA_VERSION, QUICK_SETTINGS, Broker, replication_settings
from tests.support.processes import Child, free_port, wait_for

JARS = (f"org.apache.kafka:kafka_2.13:{KAFKA_VERSION}", "org.slf4j:slf4j-simple:1.7.36")

# A test's broker lives for seconds, so the optimising compiler would cost more than it saves.
LIGHT_JVM = ("-Xmx512m", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-XX:-UsePerfData")
FULL_SPEED_JVM = ("-Xms2g", "-Xmx2g", "-XX:+UseG1GC", "-XX:MaxGCPauseMillis=20")


class Node:
    """One process that is both broker and controller. Its data survives `stop` and `kill`."""

    def __init__(self, node_id: int, folder: Path, port: int, java: Sequence[str]) -> None:
        self.id = node_id
        self.folder = folder
        self.port = port
        self.controller_port = free_port()
        self.properties = folder / "server.properties"
        self._java = java
        self._child: Child | None = None

    @property
    def running(self) -> bool:
        return self._child is not None and self._child.running

    @property
    def pid(self) -> int:
        assert self._child is not None, "the node has not been started"
        return self._child.process.pid

    def format(self, cluster_id: str, settings: Mapping[str, object], args: Sequence[str]) -> None:
        self.folder.mkdir()
        self.properties.write_text("".join(f"{key}={value}\n" for key, value in settings.items()))
        tool = [*self._java, "kafka.tools.StorageTool", "format", f"--cluster-id={cluster_id}"]
        result = subprocess.run(
            [*tool, "--config", self.properties, *args], capture_output=True, text=True
        )
        if result.returncode != 0:
            raise RuntimeError(f"could not format node {self.id}:\n{result.stdout}{result.stderr}")

    def start(self, *, wait: bool = True) -> None:
        assert not self.running, "the node is already running"
        self.kill()
        log = self.folder / "broker.log"
        log.unlink(missing_ok=True)
        self._child = Child([*self._java, "kafka.Kafka", self.properties], log)
        if wait:
            self.wait_until_started()

    def wait_until_started(self) -> None:
        wait_for(self._started, f"Kafka node {self.id} to start", timeout=240)

    def _started(self) -> bool:
        assert self._child is not None
        self._child.check_running()
        return "Kafka Server started" in self._child.output()

    def stop(self) -> None:
        """A controlled shutdown."""
        if self._child is not None:
            self._child.stop()

    def kill(self) -> None:
        """kill -9."""
        if self._child is not None:
            self._child.kill()


class Cluster(Broker):
    """A private cluster, for use in a `with` block.

    `settings` override the broker's. `listeners` adds listeners by name and security protocol,
    whose addresses `address(name)` gives. `format_args` go to the storage tool. `plugins` is a
    folder of Java classes.
    """

    def __init__(
        self,
        size: int = 1,
        *,
        settings: Mapping[str, object] | None = None,
        listeners: Mapping[str, str] | None = None,
        format_args: Sequence[str] = (),
        full_speed: bool = False,
        port: int | None = None,
        plugins: Path | None = None,
    ) -> None:
        classpath = maven.classpath(*JARS) + (f":{plugins}" if plugins else "")
        java = ["java", *(FULL_SPEED_JVM if full_speed else LIGHT_JVM)]
        java += ["-Dorg.slf4j.simpleLogger.showDateTime=true", "-cp", classpath]
        if port is not None:
            socket.create_server(("127.0.0.1", port)).close()  # fail now if it is taken
        self._folder = Path(tempfile.mkdtemp(prefix="quote-streams-kafka-"))
        self.nodes = [
            Node(n + 1, self._folder / f"node-{n + 1}", port + n if port else free_port(), java)
            for n in range(size)
        ]
        self._overrides = settings or {}
        self._listeners = listeners or {}
        self._ports = {
            node.id: {"PLAINTEXT": node.port} | {name: free_port() for name in self._listeners}
            for node in self.nodes
        }
        self._format_args = format_args
        super().__init__(self.address("PLAINTEXT"))

    def address(self, listener: str) -> str:
        return ",".join(f"127.0.0.1:{ports[listener]}" for ports in self._ports.values())

    def node(self, node_id: int) -> Node:
        return self.nodes[node_id - 1]

    def leader(self, topic: str, partition: int = 0) -> Node:
        metadata = self.admin.list_topics(topic, timeout=60)
        return self.node(metadata.topics[topic].partitions[partition].leader)

    def __enter__(self) -> Self:
        try:
            self._start()
        except BaseException:
            self.close()
            raise
        return self

    def close(self) -> None:
        super().close()
        for node in self.nodes:
            node.kill()
        shutil.rmtree(self._folder, ignore_errors=True)

    def _start(self) -> None:
        cluster_id = base64.urlsafe_b64encode(uuid.uuid4().bytes).decode().rstrip("=")
        for node in self.nodes:
            node.format(cluster_id, self._settings(node), self._format_args)
        for node in self.nodes:
            node.start(wait=False)  # none can finish starting without a quorum
        for node in self.nodes:
            node.wait_until_started()

    def _settings(self, node: Node) -> dict[str, object]:
        advertised = [f"{name}://127.0.0.1:{port}" for name, port in self._ports[node.id].items()]
        protocols = {"CONTROLLER": "PLAINTEXT", "PLAINTEXT": "PLAINTEXT", **self._listeners}
        voters = [f"{voter.id}@127.0.0.1:{voter.controller_port}" for voter in self.nodes]
        return {
            "node.id": node.id,
            "process.roles": "broker,controller",
            "log.dirs": node.folder / "data",
            "listeners": ",".join([*advertised, f"CONTROLLER://127.0.0.1:{node.controller_port}"]),
            "advertised.listeners": ",".join(advertised),
            "listener.security.protocol.map": ",".join(map(":".join, protocols.items())),
            "inter.broker.listener.name": "PLAINTEXT",
            "controller.listener.names": "CONTROLLER",
            "controller.quorum.voters": ",".join(voters),
            **QUICK_SETTINGS,
            **replication_settings(len(self.nodes)),
            **self._overrides,
        }
