"""The options that send pages to a Dask cluster."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from scanward.cli.output import say

if TYPE_CHECKING:
    from scanward.workflows.pipeline.cluster.run import Cluster

Scheduler = Annotated[
    str | None,
    typer.Option(
        metavar="ADDRESS", help="Read on this Dask cluster, such as tls://host:8786. Pages then leave this machine."
    ),
]
TlsAuthority = Annotated[
    Path | None,
    typer.Option(exists=True, dir_okay=False, help="The certificate of the authority that signed the cluster's (PEM)."),
]
TlsCertificate = Annotated[
    Path | None, typer.Option(exists=True, dir_okay=False, help="This machine's certificate (PEM).")
]
TlsKey = Annotated[
    Path | None, typer.Option(exists=True, dir_okay=False, help="That certificate's key, if it is a separate file.")
]


def chosen_cluster(
    scheduler: str | None, authority: Path | None, certificate: Path | None, key: Path | None
) -> "Cluster | None":
    if scheduler is None:
        if authority or certificate or key:
            raise typer.BadParameter(
                "the TLS options work only with the address of a cluster", param_hint="--scheduler"
            )
        return None
    from scanward.workflows.pipeline.cluster.connection import Tls, full_address
    from scanward.workflows.pipeline.cluster.run import Cluster

    tls = Tls(authority, certificate, key) if authority and certificate else None
    if not tls and (authority or certificate or key):
        raise typer.BadParameter(
            "an encrypted connection needs both of these", param_hint="--tls-ca-file and --tls-cert"
        )
    try:
        address = full_address(scheduler, encrypted=tls is not None)
    except ValueError as error:
        raise typer.BadParameter(str(error), param_hint="--scheduler") from None
    return Cluster(address, tls, say=say)
