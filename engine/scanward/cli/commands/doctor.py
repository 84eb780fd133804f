"""`scanward doctor`: show what is installed, and how to get what is missing."""

import typer


def register(app: typer.Typer) -> None:
    app.command()(doctor)


def doctor() -> None:
    """Show what is installed, and how to get what is missing."""
    from scanward.workflows.doctor import findings

    found = list(findings())
    width = max(len(finding.subject) for finding in found) + 2
    for finding in found:
        print(f"{finding.subject:{width}}{finding.state}")
        if finding.remedy:
            print(f"{'':{width}}install with: {finding.remedy}")
    raise typer.Exit(any(finding.needed for finding in found))
