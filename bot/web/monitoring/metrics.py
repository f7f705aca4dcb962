"""Serves `/metrics` for Prometheus, with counts and delays only: no name, place or word."""

import hmac
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from fastapi import APIRouter, Response
from prometheus_client import CONTENT_TYPE_LATEST, PROCESS_COLLECTOR, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from sqlalchemy import ColumnElement, func, select

from bot.engine import flood_control
from bot.engine.maintenance import health, hourly
from bot.engine.work import Priority, Work
from bot.settings import Settings
from bot.web.visitors import TheVisit
from db.models import InboxRow, InboxState, Mayday, Member, Operation, OutboxRow, OutboxState, Row, TimerRow

routes = APIRouter(include_in_schema=False)


@dataclass
class Scrape:
    metrics: list[Metric]

    def collect(self) -> Iterable[Metric]:
        return self.metrics


@routes.get("/metrics")
async def metrics(visit: TheVisit) -> Response:
    store = visit.engine.store
    if not _may_read(store.settings, visit.request.headers.get("authorization", "")):
        why = "Set metrics_token, and send it as a bearer token."
        return Response(why, 401, {"WWW-Authenticate": "Bearer"}, "text/plain")
    found = [
        *await store.read(_from_the_database),
        CounterMetricFamily("rappel_transactions", "Transactions of this process", store.transactions),
        CounterMetricFamily("rappel_busy_seconds", "Time spent in them", store.busy_seconds),
        *PROCESS_COLLECTOR.collect(),
    ]
    return Response(generate_latest(Scrape(found)), media_type=CONTENT_TYPE_LATEST)


def _may_read(settings: Settings, authorization: str) -> bool:
    """Return whether the caller may read. The settings decide, as behind a proxy every caller looks local."""
    if token := settings.metrics_token:
        return hmac.compare_digest(authorization.encode(), f"Bearer {token.get_secret_value()}".encode())
    return settings.public_url is None and settings.http_host in ("127.0.0.1", "::1", "localhost")


def _from_the_database(work: Work) -> list[Metric]:
    def count(name: str, meaning: str, model: type[Row], *conditions: ColumnElement[bool]) -> Metric:
        found = work.session.scalar(select(func.count()).select_from(model).where(*conditions))
        return GaugeMetricFamily(f"rappel_{name}", meaning, found or 0)

    owed = select(OutboxRow.priority, func.count()).where(health.IS_OWED).group_by(OutboxRow.priority)
    by_class = {row.priority: row[1] for row in work.session.execute(owed)}
    waits = {part.value: wait.total_seconds() for part, wait in health.waits(work).items()}
    backed_up_at = max((at.timestamp() for at in hourly.daily_backups(work.settings)), default=0)
    lost = (Member.removed_at.is_(None), Member.unreachable.is_not(None))
    return [
        _labelled("wait_seconds", "How long each part has kept something waiting", "part", waits),
        _labelled(
            "messages_owed",
            "Messages not yet delivered",
            "class",
            {priority.name.lower(): by_class.get(priority, 0) for priority in Priority},
        ),
        count("messages_failed", "Messages given up on", OutboxRow, OutboxRow.state == OutboxState.FAILED),
        count("updates_waiting", "Updates stored and not yet handled", InboxRow, flood_control.IS_WAITING),
        count("updates_set_aside", "Updates never handled", InboxRow, InboxRow.state == InboxState.SET_ASIDE),
        count("timers", "Deadlines that are set", TimerRow),
        count("timers_failing", "Deadlines whose action fails", TimerRow, TimerRow.failures > 0),
        count("operations_open", "Open operations", Operation, Operation.closed_at.is_(None)),
        count(
            "maydays_open", "Real MAYDAYs", Mayday, Mayday.ended_at.is_(None), Mayday.exercise_id.is_(None)
        ),
        count("members_unreachable", "Members whom Telegram does not reach", Member, *lost),
        GaugeMetricFamily("rappel_last_backup_timestamp_seconds", "This node's, or 0", backed_up_at),
    ]


def _labelled(name: str, meaning: str, label: str, values: Mapping[str, float]) -> Metric:
    family = GaugeMetricFamily(f"rappel_{name}", meaning, labels=[label])
    for key, value in values.items():
        family.add_metric([key], value)
    return family
