"""A throwaway certificate authority, with a server's and a client's certificate."""

import ssl
from pathlib import Path

import trustme
from cryptography.hazmat.primitives import serialization


class Certificates:
    def __init__(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        authority = trustme.CA()
        server = authority.issue_cert("127.0.0.1")
        client = authority.issue_cert("client.test", common_name="client")
        self.ca = folder / "ca.crt"
        self.server = folder / "server.pem"  # the key, then the certificate
        self.client_cert = folder / "tls.crt"
        self.client_key = folder / "tls.key"
        self.ca.write_bytes(authority.cert_pem.bytes())
        self.server.write_bytes(_pkcs8_key(server) + server.cert_chain_pems[0].bytes())
        self.client_cert.write_bytes(client.cert_chain_pems[0].bytes())
        self.client_key.write_bytes(_pkcs8_key(client))

    def server_context(self, *, demand_certificate: bool = False) -> ssl.SSLContext:
        context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH, cafile=self.ca)
        context.load_cert_chain(self.server)
        if demand_certificate:
            context.verify_mode = ssl.CERT_REQUIRED
        return context


def _pkcs8_key(leaf: trustme.LeafCert) -> bytes:
    """The only form of PEM key that the broker reads."""
    key = serialization.load_pem_private_key(leaf.private_key_pem.bytes(), password=None)
    return key.private_bytes(
        serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
