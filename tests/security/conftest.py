"""One broker with TLS, SCRAM, tokens and the authorizer. Its plain listener is the admin's."""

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
        "listener.name.token.sasl.enabled.mechanisms": "OAUTHBEARER",
        "listener.name.token.oauthbearer.connections.max.reauth.ms": 60_000,  # or at its expiry
        "listener.name.token.oauthbearer.sasl.jaas.config": (
            "org.apache.kafka.common.security.oauthbearer.OAuthBearerLoginModule required "
            'unsecuredLoginStringClaim_sub="broker";'
        ),
        "authorizer.class.name": "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
        "super.users": "User:ANONYMOUS",
    }
    try:
        cluster = Cluster(
            settings=settings,
            listeners={"SCRAM": "SASL_SSL", "MUTUAL": "SSL", "TOKEN": "SASL_SSL"},
            format_args=["--add-scram", f"SCRAM-SHA-512=[name={USER},password={PASSWORD}]"],
        )
    except Unavailable as error:
        skip_or_fail(f"no private Kafka cluster: {error}")
    with cluster:
        yield Secured(cluster, certificates)
