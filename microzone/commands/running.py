"""The work of `microzone run`: planning, running, and saying how it went."""

from collections.abc import Sequence
from pathlib import Path

import typer

from microzone.commands.rule_names import with_current_names
from microzone.commands.summary import summarise
from microzone.config.loader import load_config
from microzone.engine.plan import PlannedJob
from microzone.engine.pool import Pool
from microzone.engine.progress import by_stage, show_progress
from microzone.engine.publish import publish
from microzone.engine.runner import claim, run_snakemake
from microzone.engine.workspace import Workspace
from microzone.errors import InputError
from microzone.stages.plan import inputs_of, make_plan


def list_pending(config: Path, results: Path) -> None:
    workspace = Workspace(results)
    for title, group in by_stage(make_plan(load_config(config), config)).items():
        pending = sum(not workspace.is_done(job.folder) for job in group)
        typer.echo(f"{title}: {pending} to run, {len(group) - pending} up to date")


def bring_up_to_date(
    config: Path, results: Path, pool: Pool, cores: int, extra: Sequence[str]
) -> None:
    jobs, workspace = make_plan(load_config(config), config), Workspace(results)
    lock = claim(workspace, jobs, inputs_of(jobs), lambda text: typer.echo(text, err=True))
    try:
        _execute(workspace, jobs, pool, cores, list(with_current_names(extra)))
    finally:
        lock.release()


def _execute(
    workspace: Workspace, jobs: Sequence[PlannedJob], pool: Pool, cores: int, extra: Sequence[str]
) -> None:
    before = [workspace.finished_at(job.folder) for job in jobs]
    pending = [job for job, time in zip(jobs, before, strict=True) if time is None]
    workspace.receipt.unlink(missing_ok=True)  # publishing again restores what was deleted
    if pending or extra:
        with show_progress(workspace, pending):
            succeeded = run_snakemake(workspace, pending, pool, cores, extra)
        if not succeeded:
            _explain_failure(workspace)
    else:
        publish(workspace)
    if not workspace.receipt.exists():  # Snakemake was asked for something else, such as --dag
        typer.echo(workspace.log.read_text("utf-8", errors="replace"))
        return
    after = [workspace.finished_at(job.folder) for job in jobs]
    ran = [job for job, old, new in zip(jobs, before, after, strict=True) if old != new]
    ran = [job for job in ran if not workspace.manifest(job.folder).reused]
    for line in summarise(workspace, jobs, ran):
        typer.echo(line)


def _explain_failure(workspace: Workspace) -> None:
    failures = workspace.failed_jobs()
    if failures and all(failure.status == 2 for failure in failures):
        raise InputError("\n".join(dict.fromkeys(failure.message for failure in failures)))
    for failure in failures:
        typer.echo(f"{failure.message}\n  details: {workspace.job_log(failure.job)}", err=True)
    if not failures:
        typer.echo(
            "\n".join(workspace.log.read_text("utf-8", errors="replace").splitlines()[-6:]),
            err=True,
        )
    typer.echo(
        f"The run did not finish. Snakemake's log is {workspace.log}. "
        "Finished work is kept: run the same command to go on.",
        err=True,
    )
    raise typer.Exit(1)
