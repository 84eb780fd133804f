"""Reaching a Dask scheduler, and making sure that its machines can read as this one does."""

import ipaddress
import logging
import re
import ssl
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from scanward import __version__
from scanward.errors import ScanwardError
from scanward.workflows.extras import how_to_install

CONNECT_SECONDS = 10.0
USUAL_PORT, HIGHEST_PORT = 8786, 65535
_ADDRESS = re.compile(r"((?P<scheme>tcp|tls)://)?(?P<host>[\w.-]+|\[[0-9a-fA-F:]+\])(:(?P<port>\d+))?/?")
_MUST_AGREE = {"scanward": "Scanward", "distributed": "Dask"}


class ClusterError(ScanwardError):
    """A fault of the cluster and not of a page. Pages that are not read yet go on waiting."""


@dataclass(frozen=True, slots=True)
class Tls:
    """PEM files. `key` is None where the certificate's file holds it too."""

    authority: Path
    certificate: Path
    key: Path | None = None


def full_address(text: str, encrypted: bool) -> str:
    """With its scheme and port. Raises ValueError, with the cause, for what is no scheduler's address."""
    parts = _ADDRESS.fullmatch(text)
    if not parts or int(parts["port"] or 0) > HIGHEST_PORT:
        raise ValueError(f"write it as tls://HOST:{USUAL_PORT}, or as tcp://HOST:{USUAL_PORT} for no encryption")
    if encrypted and parts["scheme"] == "tcp":
        raise ValueError("tcp:// is never encrypted, so with the TLS options write tls://")
    return f"{parts['scheme'] or ('tls' if encrypted else 'tcp')}://{parts['host']}:{parts['port'] or USUAL_PORT}"


def is_exposed(address: str) -> bool:
    """Whether pages would cross a network unencrypted."""
    parts = urlsplit(address)
    try:
        local = ipaddress.ip_address(parts.hostname or "").is_loopback
    except ValueError:
        local = parts.hostname == "localhost"
    return parts.scheme != "tls" and not local


@contextmanager
def connected(address: str, tls: Tls | None) -> Iterator[Any]:
    """Gives a Dask client."""
    try:
        import cryptography.fernet  # noqa: F401  Found missing now, rather than at the first page.
        import dask.config
        from distributed import Client
    except ImportError:
        raise ClusterError(
            f"--scheduler needs the cluster extra. Install it with: {how_to_install('cluster')}"
        ) from None
    # Dask's log and warnings would put tracebacks beside our own messages, and call every large page a mistake.
    logging.getLogger("distributed").setLevel(logging.CRITICAL + 1)
    with dask.config.set({"distributed.admin.large-graph-warning-threshold": "1TB"}):
        security = _security(address, tls)
        try:
            with warnings.catch_warnings(action="ignore"):
                client = Client(address, security=security, timeout=CONNECT_SECONDS, set_as_default=False)
        except Exception as error:
            raise ClusterError(_why_unreachable(address, error)) from None
        try:
            _check_versions(client, address)
            yield client
        finally:
            client.close()


def other_version(machine: str, name: str, theirs: str | None, ours: str = __version__) -> ClusterError:
    has = f"{name} {theirs}" if theirs else f"no {name}"
    return ClusterError(f"{machine} has {has}, and this machine has {ours}. Install the same version on all of them")


def _security(address: str, tls: Tls | None) -> Any:
    """Without our options, Dask's own configuration may name the files."""
    from distributed import Security

    if tls is None:
        security = Security()
    else:
        files = {"tls_ca_file": tls.authority, "tls_client_cert": tls.certificate, "tls_client_key": tls.key}
        security = Security(True, **{name: str(path) for name, path in files.items() if path})
    try:
        context = security.get_connection_args("client")["ssl_context"]
    except OSError:
        raise ClusterError(
            "the TLS files must be an authority's certificate, a certificate and its key, as PEM"
        ) from None
    if context is None and address.startswith("tls:"):
        raise ClusterError(f"{address} needs --tls-ca-file, --tls-cert and --tls-key")
    return security


def _why_unreachable(address: str, error: BaseException) -> str:
    cause: BaseException | None = error
    while cause and not isinstance(cause, ssl.SSLCertVerificationError):
        cause = cause.__cause__ or cause.__context__
    if cause:
        return f"the scheduler at {address} has a certificate that has expired, or is not from --tls-ca-file"
    tls = "accepts this machine's certificate" if address.startswith("tls:") else "does not expect tls://"
    return f"no Dask scheduler answers at {address}. Check the address, that it is running, and that it {tls}"


def _check_versions(client: Any, address: str) -> None:
    try:
        found = client.get_versions(packages=["scanward"])
    except Exception:
        raise ClusterError(f"the scheduler at {address} cannot reach all of its workers. Try again") from None
    machines = {f"the worker {name}": report for name, report in found["workers"].items()}
    for machine, report in {f"the scheduler at {address}": found["scheduler"], **machines}.items():
        for package, name in _MUST_AGREE.items():
            theirs, ours = report["packages"].get(package), found["client"]["packages"][package]
            if theirs != ours:
                raise other_version(machine, name, theirs, ours)
