"""A secured cluster, and the ACLs that docs/security.md says are needed on it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from confluent_kafka import admin

from streams import simulator
from tests.support.certificates import Certificates
from tests.support.cluster import Cluster
from tests.support.product import keyed_by_sender, send, variables
from tests.support.tools import ROOT

USER = "client"  # also the name in the client's certificate
PASSWORD = "correct-horse-battery"


class Acl(NamedTuple):
    resource: str
    name: str
    pattern: str
    operation: str


def documented_acls() -> list[Acl]:
    page = (ROOT / "docs/security.md").read_text()
    rows = re.findall(r"^\| (\w+) \| `(\S+)` \| (literal|prefixed) \| (\w+) \|", page, re.MULTILINE)
    assert rows, "the table of ACLs has moved"
    return [Acl(*row) for row in rows]


@dataclass
class Secured:
    cluster: Cluster
    certificates: Certificates

    def application(self, app_id: str) -> dict[str, str]:
        """Make a raw topic with some traffic, and return the settings that read it by SCRAM."""
        self.cluster.create_topic(f"raw-{app_id}")
        self.send(app_id, seed=1)
        return variables(
            bootstrap_servers=self.cluster.address("SCRAM"),
            app_id=app_id,
            input_topic=f"raw-{app_id}",
            instance_id="only",
            metrics_port=0,
            kafka__security_protocol="SASL_SSL",
            kafka__ssl_ca_location=self.certificates.ca,
            kafka__sasl_mechanism="SCRAM-SHA-512",
            kafka__sasl_username=USER,
            kafka__sasl_password=PASSWORD,
        )

    def send(self, app_id: str, seed: int) -> None:
        traffic = keyed_by_sender(islice(simulator.simulate(seed), 100))
        send(self.cluster.bootstrap_servers, f"raw-{app_id}", traffic)

    def grant(self, app_id: str, acls: Iterable[Acl]) -> None:
        bindings = [admin.AclBinding(*_binding(app_id, acl)) for acl in acls]
        for answer in self.cluster.admin.create_acls(bindings).values():
            answer.result()

    def revoke(self, app_id: str, acl: Acl) -> None:
        match = admin.AclBindingFilter(*_binding(app_id, acl))
        assert self.cluster.admin.delete_acls([match])[match].result()


def _binding(app_id: str, acl: Acl) -> tuple:
    def constant(words: str) -> str:
        return re.sub(r"(?<=[a-z])(?=[A-Z])", "_", words).upper()

    return (
        admin.ResourceType[constant(acl.resource)],
        acl.name.replace("quotes", app_id).replace("fix.raw", f"raw-{app_id}"),
        admin.ResourcePatternType[constant(acl.pattern)],
        f"User:{USER}",
        "*",
        admin.AclOperation[constant(acl.operation)],
        admin.AclPermissionType.ALLOW,
    )
