"""Runs on Dask: an existing scheduler, or workers started through dask-jobqueue.

Dask sends the runs of a lost worker to another. Only the client writes results.
"""

import contextlib
import logging
import threading
from collections.abc import Iterator
from concurrent.futures import Future
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from inspect import signature
from pathlib import Path
from types import ModuleType
from typing import Any

from aspmapf.bench.cores import Cores
from aspmapf.bench.document import Value, read_document
from aspmapf.bench.execute import Run, execute
from aspmapf.bench.pools import Pool
from aspmapf.bench.record import Record
from aspmapf.model.errors import InputError

_CLASSES = {
    "slurm": "SLURMCluster",
    "pbs": "PBSCluster",
    "sge": "SGECluster",
    "lsf": "LSFCluster",
    "oar": "OARCluster",
    "moab": "MoabCluster",
    "htcondor": "HTCondorCluster",
}
_CAPACITY = 4096  # runs waiting at the scheduler
_CONNECT_SECONDS = 10
_SHARING = threading.Lock()


@dataclass(frozen=True)
class Site:
    """A batch system, and what to ask of it. `settings` go to dask-jobqueue's class for it."""

    kind: str
    jobs: int
    settings: dict[str, Any]
    document: Value

    @property
    def cores(self) -> int:
        return int(self.settings["cores"])


def read_site(path: Path) -> Site:
    document = read_document(path, "the cluster file")
    kind = document.fields(required=["kind"])["kind"].choice(_CLASSES)
    batch = getattr(_extra("dask_jobqueue"), _CLASSES[kind])
    takers = [batch.__init__, *(base.__init__ for base in batch.job_cls.__mro__[:-1])]
    known = {name for taker in takers for name in signature(taker).parameters}
    known -= {
        "self",
        "args",
        "kwargs",
        "job_kwargs",
        "base_class_kwargs",
        "scheduler",
        "n_workers",
        "job_cls",
    }
    fields = document.fields(["kind", "jobs", *sorted(known)], required=("jobs", "cores", "memory"))
    settings = {key: value.plain() for key, value in fields.items() if key in known}
    # One worker a job: it only waits on runs, and it can then give several cores to one of them.
    settings = {"processes": 1} | settings | {"cores": fields["cores"].whole()}
    return Site(kind, fields["jobs"].whole(), settings, document)


@contextlib.contextmanager
def scheduler_pool(address: Any) -> Iterator[Pool]:
    distributed = _extra("distributed")
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach the Dask scheduler {address}: {error}") from None
    with client:
        yield Pool(lambda run: client.submit(_execute_on_worker, run, pure=False), _CAPACITY)


@contextlib.contextmanager
def site_pool(site: Site) -> Iterator[Pool]:
    """Keeps up to `site.jobs` jobs in the queue while there is work, and cancels them at the end."""
    batch = getattr(_extra("dask_jobqueue"), _CLASSES[site.kind])
    first_refusal: Future[str | None] = Future()
    try:
        scheduler = {"dashboard": False, "dashboard_address": ":0"} | site.settings.get(
            "scheduler_options", {}
        )
        settings = {"silence_logs": logging.ERROR} | site.settings | {"scheduler_options": scheduler}
        cluster = batch(job_cls=_watched(batch.job_cls, first_refusal), **settings)
    except (ValueError, TypeError, RuntimeError) as error:
        raise site.document.error(f"dask-jobqueue refuses these settings: {error}") from None
    with cluster:
        cluster.scale(jobs=1)
        if refusal := first_refusal.result():
            raise site.document.error(f"{site.kind} did not take the job: {refusal}")
        cluster.adapt(minimum_jobs=1, maximum_jobs=site.jobs)  # this also replaces jobs that have ended
        with scheduler_pool(cluster) as pool:
            yield pool


def _watched(job_class: Any, first_refusal: Future[str | None]) -> type:
    """Left alone, dask-jobqueue logs a job that the batch system refuses, and waits for it for ever."""
    from distributed.core import Status

    class WatchedJob(job_class):
        async def start(self) -> None:
            if first_refusal.done():
                return await super().start()
            try:
                await super().start()
                first_refusal.set_result(None)
            except Exception as error:
                self.status = Status.running  # in no other state does the cluster close cleanly
                first_refusal.set_result(" ".join(str(error).split()) or type(error).__name__)

    return WatchedJob


def _execute_on_worker(run: Run) -> tuple[Record, str]:
    from distributed import get_worker
    from distributed.core import Status

    worker = get_worker()
    task = worker.state.tasks.get(worker.get_current_task())

    def abandoned() -> bool:
        closing = worker.status in (Status.closing, Status.closed)
        return closing or task is None or task.state == "cancelled"

    with _SHARING:
        cores = _cores_of(worker.address, worker.state.nthreads)
    return execute(run, cores, abandoned)


@cache
def _cores_of(worker: str, threads: int) -> Cores:
    return Cores(threads)


def _extra(module: str) -> ModuleType:
    try:
        return import_module(module)
    except ImportError:
        raise InputError('clusters need Dask; in a clone of aspmapf, run: pip install ".[cluster]"') from None
