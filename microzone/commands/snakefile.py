"""The plan as the Snakefile sees it, so that the rules hold no logic."""

from __future__ import annotations

import os
import re
import shutil
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

from microzone.commands.rule_names import carry_over_resources
from microzone.engine.leftovers import clear_leftovers
from microzone.engine.pool import job_import_path
from microzone.engine.publish import our_files
from microzone.engine.runner import claim
from microzone.engine.workspace import Workspace
from microzone.errors import INPUT_ERRORS
from microzone.stages.registry import MAIN_RESULTS, PUBLISHED_FILES, PUBLISHED_FOLDERS, STAGES

if TYPE_CHECKING:
    from microzone.config.model import Config

Options = Mapping[str, Any]  # Snakemake's `config`


class Dag:
    stages = tuple(STAGES.values())
    worker = (sys.executable, "-P", "-m", "microzone.engine.worker")  # -P: not the working folder
    published_pattern = "|".join(
        [*map(re.escape, PUBLISHED_FILES), *(f"{folder}/.+" for folder in PUBLISHED_FOLDERS)]
    )

    def __init__(self, workspace: Workspace, planned: bool = True, lock: object = None) -> None:
        self._workspace = workspace
        self._jobs = {job.folder: job for job in workspace.plan()} if planned else {}
        self._lock = lock  # held until Snakemake exits
        # Snakemake takes braces in a path for wildcards; from inside the folder there are none.
        braces = re.search("[{}]", _seen_from(Path.cwd(), workspace.work))
        self.workdir = str(workspace.work) if braces else None
        self.directory = Path(self.workdir or Path.cwd())
        self.receipt = self._path(workspace.receipt)
        self.plan_file = self._path(workspace.plan_file)
        self.publish_log = self._path(workspace.job_log(workspace.receipt.name))

    def _path(self, path: Path) -> str:
        return _seen_from(self.directory, path)

    def job_folder(self, stage: str) -> str:
        return self._path(self._workspace.work / "jobs" / stage) + "/{job}"

    def job_log(self, stage: str) -> str:
        return self._path(self._workspace.work / "logs" / stage) + "/{job}.log"

    @property
    def results_pattern(self) -> str:
        """The results folder, by its relative or its whole path."""
        spellings = (self._path(self._workspace.results), self._workspace.results.as_posix())
        return "|".join(re.sub(r"\\[{}]", ".", re.escape(each)) for each in spellings)

    def needs(self, stage: str) -> Callable[[Any], list[str]]:
        def folders(wildcards: Any) -> list[str]:
            needs = self._jobs[f"jobs/{stage}/{wildcards.job}"].needs
            return [self._path(self._workspace.work / folder) for folder in needs]

        return folders

    def all_jobs(self, _wildcards: Any) -> list[str]:
        if not self._jobs:
            _stop("No survey was given. Run: snakemake --cores 2 --configfile CONFIG")
        return [self._path(self._workspace.work / folder) for folder in self._jobs]

    def main_results(self, _wildcards: Any) -> list[str]:
        stages = {job.stage.name for job in self._jobs.values()}
        names = [name for name, stage in MAIN_RESULTS.items() if stage in stages]
        results = self._path(self._workspace.results)
        return [self.receipt, *(f"{results}/{name}" for name in names)]

    def category(self, wildcards: Any) -> str:
        return "Tables" if wildcards.file.endswith(".csv") else "Maps and report"

    def environment(self, _wildcards: Any) -> str | None:
        """Jobs stay in the environment that microzone is installed in, also with --sdm conda."""
        in_conda = (Path(sys.prefix) / "conda-meta").is_dir() and shutil.which("conda")
        return sys.prefix if in_conda else None

    def report_failures(self) -> None:
        for failure in self._workspace.failed_jobs():
            _say(failure.message)


def _seen_from(directory: Path, path: Path) -> str:
    with suppress(ValueError):  # on another drive
        path = Path(os.path.relpath(path, directory.resolve()))
    return path.as_posix()


def open_dag(workflow: Any, config: Options) -> Dag:
    """Plan the run, unless `microzone run` or the main process of a cluster run has done so."""
    os.environ["PYTHONPATH"] = job_import_path()
    carry_over_resources(workflow.resource_settings)
    if config.get("planned"):
        return Dag(Workspace.around(Path.cwd()))
    if not config:
        return Dag(Workspace(Path("results")), planned=False)  # for --lint and --list-rules
    file, options = _config_file(workflow, config)
    beside = file.parent if file else Path()
    workspace = Workspace(Path(str(options.pop("output", beside / "results"))))
    if not workflow.is_main_process:
        return Dag(workspace)
    try:
        return _plan(workspace, _load(file, options), file or Path("survey.yaml"))
    except INPUT_ERRORS as error:
        _stop(str(error))


def _config_file(workflow: Any, config: Options) -> tuple[Path | None, dict[str, Any]]:
    """The file that the survey comes from, if any, and the settings given on top of it."""
    from snakemake.common.configfile import load_configfile

    options = dict(config)
    if "configfile" in options:
        return Path(options.pop("configfile")), options
    for file in reversed(workflow.configfiles):
        written = load_configfile(file)
        if written.get("surveys") == options.get("surveys"):
            changed = {key for key in options if key not in written or written[key] != options[key]}
            return Path(file), {key: options[key] for key in changed}
    return None, options


def _load(file: Path | None, options: Options) -> Config:
    from microzone.config.document import Document
    from microzone.config.loader import check_config, load_config

    if file is None:
        return check_config(Document(dict(options), {}), Path("config"))
    return load_config(file, options)


def _plan(workspace: Workspace, config: Config, path: Path) -> Dag:
    from microzone.stages.plan import inputs_of, make_plan

    jobs = make_plan(config, path)
    dag = Dag(workspace, lock=claim(workspace, jobs, inputs_of(jobs), _say))
    ours = set(our_files(workspace))
    clear_leftovers(workspace, dag.directory, ours)
    if not all((workspace.results / name).exists() for name in ours or ["provenance.json"]):
        workspace.receipt.unlink(missing_ok=True)  # publishing again restores what was deleted
    return dag


def _say(text: str) -> None:
    sys.stderr.write(f"{text}\n")


def _stop(message: str) -> NoReturn:
    _say(message)
    raise SystemExit(2)
