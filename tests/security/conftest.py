"""One broker with TLS, SCRAM and the authorizer on. Its plain listener is the administrator's."""

from collections.abc import Iterator

import pytest

from tests.security.secured import PASSWORD, USER, Secured
from tests.support.certificates import Certificates
from tests.support.cluster import Cluster
from tests.support.tools import Unavailable, skip_or_fail


@pytest.fixture(scope="package")
def secured(tmp_path_factory) -> Iterator[Secured]:
    certificates = Certificates(tmp_path_factory.mktemp("tls"))
    settings = {
        "ssl.keystore.type": "PEM",
        "ssl.keystore.location": certificates.server,
        "ssl.truststore.type": "PEM",
        "ssl.truststore.location": certificates.ca,
        "ssl.principal.mapping.rules": "RULE:.*CN=([^,]+).*/$1/",
        "listener.name.mutual.ssl.client.auth": "required",
        "listener.name.scram.sasl.enabled.mechanisms": "SCRAM-SHA-512",
        "listener.name.scram.scram-sha-512.sasl.jaas.config": (
            "org.apache.kafka.common.security.scram.ScramLoginModule required;"
        ),
        "authorizer.class.name": "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
        "super.users": "User:ANONYMOUS",
    }
    try:
        cluster = Cluster(
            settings=settings,
            listeners={"SCRAM": "SASL_SSL", "MUTUAL": "SSL"},
            format_args=["--add-scram", f"SCRAM-SHA-512=[name={USER},password={PASSWORD}]"],
        )
    except Unavailable as error:
        skip_or_fail(f"no private Kafka cluster: {error}")
    with cluster:
        yield Secured(cluster, certificates)
