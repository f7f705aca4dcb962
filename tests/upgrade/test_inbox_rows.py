"""Rows that the release left in the inbox get their member, and those that wait are still handled."""

import json

import pytest
from sqlalchemy import text

from db.connection import connect, migrate
from db.models import InboxRow, InboxState
from tests.harness import Network

ACCOUNT = 1001
MEMBER = text("INSERT INTO members (name, telegram_id, awaits_confirmation) VALUES (:name, :account, false)")
ROW = text(
    "INSERT INTO inbox (fingerprint, payload, sender_id, priority, state, received_at)"
    " VALUES (:payload, :payload, :sender, 2, :state, CURRENT_TIMESTAMP)"
)


def row(sender, state, kind="message", **content):
    author = {"id": sender, "is_bot": False, "first_name": "-"}
    message = {"message_id": 1, "date": 1, "chat": {"id": sender, "type": "private"}, "from": author}
    return {
        "payload": json.dumps({"update_id": 0, kind: message | content}),
        "sender": sender,
        "state": state,
    }


@pytest.mark.parametrize("kind", ["sqlite", "postgresql"])
def test_the_releases_rows_get_their_member_and_are_handled(kind, request, tmp_path, faults):
    url = request.getfixturevalue(kind) if kind == "postgresql" else f"sqlite:///{tmp_path}/old.sqlite"
    engine = connect(url)
    migrate(engine, "0006")
    rows = [
        row(2**60 + 2, "done", text="typed on a page"),
        row(77, "done", text="from a stranger"),
        row(ACCOUNT, "waiting", text="/status"),
        row(ACCOUNT, "waiting", "edited_message", location={"latitude": 45.0, "longitude": -72.0}),
    ]
    with engine.begin() as connection:
        connection.execute(MEMBER, [{"name": "Ana", "account": ACCOUNT}, {"name": "Lea", "account": None}])
        connection.execute(ROW, rows)
    engine.dispose()

    net = Network(tmp_path, database_url=url)
    try:
        ana = net.stranger("Ana")
        assert ana.chat.id == ACCOUNT
        stored = net.look(lambda work: [(one.member_id, one.is_move) for one in work.all(InboxRow)])
        assert stored == [(2, False), (None, False), (1, False), (1, True)]
        net.start()
        ana.expect("Rien ne vous attend")
        assert net.look(lambda work: {one.state for one in work.all(InboxRow)}) == {InboxState.DONE}
    finally:
        net.close()
