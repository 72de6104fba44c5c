"""The worker's side: finding what is out of date and computing it.

A job is held with an advisory lock, which PostgreSQL lets go when a worker dies.
"""

import json
import logging
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from django.db import Error as DatabaseError
from django.db import InterfaceError, OperationalError, connection
from django.db.models import F, Q, QuerySet
from django.utils import timezone
from kombu.exceptions import OperationalError as BrokerError

from estimates import stored_results
from estimates.analysis import VERSION, Analysis, all_analyses
from estimates.core.errors import CannotEstimateError
from estimates.data.inputs import Inputs
from estimates.loading import read_inputs
from estimates.models import BULKY, WAITING, Estimate, Revision
from estimates.options import SettingsError, parse
from estimates.pages.contents import drawn_contents
from estimates.plain import plain
from fisheries.models import Stock

log = logging.getLogger(__name__)
JOB_LOCK, STOCK_LOCK, SLOW_LOCK = 101, 102, 103
MOST_STARTS = 4  # a job that kills its worker this often is not tried again unasked
JOBS_PER_TURN = 20  # then the process is offered to imports, bulletins and health checks


def has_work() -> bool:
    return (
        Revision.objects.filter(number__gt=F("queued")).exists()
        or Estimate.objects.filter(WAITING).exists()
        or _outdated_standing().exists()
    )


def drain(worker: str = "", call_for_help: Callable[[], object] | None = None) -> int:
    """Run waiting jobs until none is free, and return how many ran.

    With `call_for_help`, other processes are woken while jobs wait, and the turn is kept short.
    """
    # These are looked over as if their records had changed.
    Revision.objects.filter(stock__in=_outdated_standing().values("stock")).update(queued=0)
    done = 0
    while True:
        _queue_changed_stocks()
        with _next_job(worker) as (estimate, others_wait):
            if estimate is None:
                return done
            last = done + 1 == JOBS_PER_TURN
            if call_for_help and (last or (others_wait and done == 0)):
                with suppress(BrokerError):
                    call_for_help()
            _attempt(estimate)
            _draw_ahead(estimate)
        done += 1
        if call_for_help and last:
            return done


def _outdated_standing() -> QuerySet[Estimate]:
    """Those that need queueing though no record has changed: the method or the date has."""
    current = Q()
    for name, analysis in all_analyses().items():
        current |= Q(analysis=name, method_version=analysis.method_version)
    outdated = ~(current & Q(version=VERSION))
    # The date is worked out here, as PostgreSQL may not know the time zone.
    for stock in Stock.objects.only("timezone").order_by("timezone").distinct("timezone"):
        outdated |= Q(stock__timezone=stock.timezone, valid_through__lt=stock.today())
    return Estimate.objects.filter(outdated, ~WAITING, standing=True, failure="")


def _queue_changed_stocks() -> None:
    for revision in Revision.objects.filter(number__gt=F("queued")).select_related("stock"):
        with _held(STOCK_LOCK, revision.pk) as mine:
            if (
                mine
                and Revision.objects.filter(pk=revision.pk, queued__lt=revision.number).exists()
            ):
                _queue_standing(revision)
                Revision.objects.filter(pk=revision.pk).update(queued=revision.number)


def _queue_standing(revision: Revision) -> None:
    """Every analysis that suits the stock is kept fresh for its newest season."""
    stock = revision.stock
    sites = stock.site_list()
    standing = []
    for analysis in all_analyses().values():
        if analysis.applies_to(stock, sites):
            estimates = Estimate.objects.defer(*BULKY)
            estimate, _ = estimates.get_or_create(**stored_results.question_fields(stock, analysis))
            standing.append(estimate.pk)
            if estimate.needs_queueing(revision.latest_of(analysis.kinds), stock.today()):
                stored_results.enqueue(estimate, revision.number, analysis.order)
    stock.estimates.filter(standing=True).exclude(pk__in=standing).update(standing=False)
    stock.estimates.filter(standing=False, pk__in=standing).update(standing=True)


@contextmanager
def _next_job(worker: str) -> Iterator[tuple[Estimate | None, bool]]:
    waiting = Estimate.objects.filter(WAITING).defer(*BULKY)
    slow = [name for name, analysis in all_analyses().items() if analysis.slow]
    jobs = list(waiting.order_by("priority", "queued_at").values_list("pk", "analysis")[:50])
    for pk, name in jobs:
        with ExitStack() as locks:
            if name in slow and not locks.enter_context(
                _held(SLOW_LOCK, zlib.crc32(worker.encode()))
            ):
                continue
            if locks.enter_context(_held(JOB_LOCK, pk)) and (job := waiting.filter(pk=pk).first()):
                yield job, len(jobs) > 1
                return
    yield None, False


def _attempt(estimate: Estimate) -> None:
    row = Estimate.objects.filter(pk=estimate.pk)
    if estimate.starts >= MOST_STARTS:
        failure = f"The worker stopped {MOST_STARTS} times while computing it."
        row.update(attempted=estimate.wanted, starts=0, failure=failure)
        return
    row.update(starts=F("starts") + 1)
    try:
        analysis = all_analyses()[estimate.analysis]
        inputs, revision = read_inputs(estimate.stock_id, analysis, estimate.year, estimate.as_of)
        answer = _answer(estimate, analysis, inputs)
        # An older computation never replaces a newer one.
        row.filter(answered__lte=revision).update(
            **answer, answered=revision, attempted=revision, starts=0, failure=""
        )
    except (OperationalError, InterfaceError):
        raise  # the database is away; the job is still waiting
    except Exception as fault:
        log.exception("%s failed for stock %s", estimate.analysis, estimate.stock_id)
        row.update(attempted=estimate.wanted, starts=0, failure=f"{type(fault).__name__}: {fault}")


def _draw_ahead(job: Estimate) -> None:
    """Spares the first reader. If it fails the answer still stands, and the page draws itself."""
    analysis = all_analyses().get(job.analysis)
    if not (job.standing and analysis and analysis.drawn_ahead):
        return
    try:
        drawn_contents(job.stock, analysis, stored_results.fetch(job.stock, analysis, job.year))
    except Exception:
        log.exception("The %s page of stock %s could not be drawn", job.analysis, job.stock_id)


def _answer(estimate: Estimate, analysis: Analysis[Any], inputs: Inputs) -> dict[str, Any]:
    """The fields to store. Inputs that the same method has already answered are not computed."""
    stamp = {
        "inputs_hash": inputs.digest,
        "version": VERSION,
        "method_version": analysis.method_version,
        "valid_through": inputs.valid_through,
    }
    if inputs.digest == estimate.inputs_hash and estimate.by_current_method:
        return stamp
    try:
        result = analysis.run(inputs, parse(analysis.settings, estimate.settings), timezone.now())
    except (CannotEstimateError, SettingsError) as refusal:
        return stamp | {"answer": "", "details": "", "summary": {}, "refusal": str(refusal)}
    return stamp | {
        "answer": json.dumps(result.as_dict()),
        "details": json.dumps(plain({"details": result.details, "notes": result.typed_notes})),
        "summary": result.summary,
        "refusal": "",
    }


@contextmanager
def _held(space: int, number: int) -> Iterator[bool]:
    """Whether the lock was free. It is held until the block ends."""
    key = [space, number % 2**31]
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_lock(%s, %s)", key)
        mine: bool = cursor.fetchone()[0]
    try:
        yield mine
    finally:
        if mine:
            with suppress(DatabaseError), connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_unlock(%s, %s)", key)
