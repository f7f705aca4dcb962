import gzip
import sqlite3
import threading
from contextlib import closing

from sqlalchemy import select

from bot.engine.maintenance.hourly import daily_backups
from db.connection import connect
from db.models import Attachment, Member, Row
from db.seal import seal
from tests.harness.busy_night import busy_night

PHOTO = bytes(range(256)) * 2000


def everything(url):
    engine = connect(url)
    with engine.connect() as connection:
        tables = Row.metadata.tables.values()
        rows = {table.name: connection.execute(select(table).order_by(table.c.id)).all() for table in tables}
    engine.dispose()
    return rows


def test_a_night_moves_to_postgresql_and_back_whole_and_carries_on(network, rappel, server, tmp_path):
    net, url = network(), server.create("care")
    night = busy_night(net)
    photo = Attachment(operation_id=1, kind="photo", content=PHOTO, sent_at=net.clock.now())
    net.look(lambda work: work.add(photo))
    night["cso"].say("/request")

    assert "Open operations: 2." in rappel("backup", "night.backup").stdout
    assert (tmp_path / "night.backup").stat().st_mode & 0o077 == 0
    assert "Another Rappel (pid" in rappel("restore", "night.backup", "--replace").stderr
    net.stop()
    before = everything(net.rig.settings.database)
    assert before["attachments"][0].content == PHOTO and before["timers"] and before["drafts"]

    assert rappel("restore", "night.backup", database_url=url).exit_code == 0
    assert everything(url) == before
    assert rappel("backup", "server.backup", database_url=url).exit_code == 0
    assert rappel("restore", "server.backup", data_dir="home").exit_code == 0
    assert everything("sqlite:///home/rappel.sqlite") == before

    net.configure(database_url=url)
    net.start()
    night["searcher"].say("/log after the move")
    net.skip("130s")
    night["chief"].expect("after the move")
    night["chief"].expect("are unaccounted for")
    assert "Another Rappel" in rappel("restore", "night.backup", "--replace", database_url=url).stderr
    net.stop()
    later = everything(url)
    assert "already holds a network" in rappel("restore", "night.backup", database_url=url).stderr
    assert "is kept as" in rappel("restore", "night.backup", "--replace", database_url=url).stdout
    assert everything(url) == before
    assert everything(f"sqlite:///{next(tmp_path.glob('data/before-restore-*.sqlite'))}") == later


def test_a_backup_taken_amid_writes_shows_one_moment(network, rappel, server):
    for name, settings in (("file", {}), ("server", {"database_url": server.create("care")})):
        net, done = network(name, **settings), threading.Event()
        ana = net.member("0")

        def count_twice(work, ana=ana):
            member = work.get(Member, ana.member_id)
            member.name = str(int(member.name) + 1)
            work.session.execute(Row.metadata.tables["roster_searches"].insert().values(words="one more"))

        def write(net=net, done=done):
            while not done.wait(0.005):
                net.look(count_twice)

        net.look(count_twice)
        writer = threading.Thread(target=write)
        writer.start()
        try:
            assert rappel("backup", f"{name}.backup", data_dir=name, **settings).exit_code == 0
        finally:
            done.set()
            writer.join()
        copy = everything(f"sqlite:///{name}.backup")
        assert int(copy["members"][0].name) == len(copy["roster_searches"]) > 0


def test_a_wrong_file_changes_nothing_and_a_damaged_database_can_be_replaced(network, rappel, tmp_path):
    network().member("Ana")
    assert "no database to copy" in rappel("backup", "none.backup", data_dir="elsewhere").stderr
    assert "Cannot write" in rappel("backup", "no/such/folder.backup").stderr
    assert rappel("backup", "good.backup").exit_code == 0
    assert "already exists" in rappel("backup", "good.backup").stderr
    good = (tmp_path / "good.backup").read_bytes()
    wrong = {"empty": b"", "text": b"name\nAna\n", "packed": gzip.compress(good), "later": good}
    wrong |= {"cut": good[: len(good) // 2], "altered": good.replace(b"418-555-1001", b"418-555-1091")}
    for name, content in wrong.items():
        (tmp_path / name).write_bytes(content)
    for name, statement in (
        ("later", "UPDATE alembic_version SET version_num = '9999'"),
        ("other", "CREATE TABLE t (a)"),
    ):
        with closing(sqlite3.connect(name, isolation_level=None)) as file:
            file.execute(statement)
    seal(tmp_path / "later")

    (tmp_path / "broken").mkdir()
    (tmp_path / "broken/rappel.sqlite").write_text("scrambled " * 100)
    causes = dict.fromkeys(("empty", "text", "packed", "other"), "is not a backup")
    causes |= dict.fromkeys(("cut", "altered"), "after it was written")
    for name, cause in (causes | {"later": "later version", "absent": "Cannot read"}).items():
        result = rappel("restore", name, "--replace", data_dir="broken")
        assert result.exit_code == 1 and cause in result.stderr, name
    assert (tmp_path / "broken/rappel.sqlite").read_text().startswith("scrambled")
    assert rappel("restore", "good.backup", "--replace", data_dir="broken").exit_code == 0
    assert everything("sqlite:///broken/rappel.sqlite")["members"][0].name == "Ana"
    assert next(tmp_path.glob("broken/before-restore-*")).read_text().startswith("scrambled")
    assert (tmp_path / "good.backup").read_bytes() == good

    assert "malformed" in rappel("restore", "cut", "--salvage", data_dir="new").stderr
    salvaged = rappel("restore", "altered", "--salvage", data_dir="new").stdout
    assert "Members: 1." in salvaged and "is kept as" not in salvaged
    network("new").look(lambda work: work.add(Member(name="Ben")))
    assert "Members: 2." in rappel("restore", "new/rappel.sqlite", data_dir="newer").stdout


def test_a_backup_is_made_each_day_the_oldest_go_and_a_failure_reaches_the_admins(
    network, eventually, tmp_path
):
    folder = tmp_path / "copies"
    net = network(backups={"folder": folder, "keep": 2})
    admin = net.member("Ada", "admin")
    folder.write_text("a file in the folder's way")
    net.rig.with_chores = True
    net.start()
    net.skip("1m")
    eventually(lambda: net.skip("1s") or admin.unread)
    admin.expect("The daily backup failed", "copies")

    folder.unlink()
    folder.mkdir()
    for name in ("rappel-20261201T0000Z.backup", "rappel-20261202T0000Z.backup", "rappel-mine.backup"):
        (folder / name).touch()
    net.skip("1h")
    eventually(lambda: not (folder / "rappel-20261201T0000Z.backup").exists())
    older, newest = daily_backups(net.rig.settings).values()
    assert older.name == "rappel-20261202T0000Z.backup" and (folder / "rappel-mine.backup").exists()
    assert everything(f"sqlite:///{newest}")["members"][0].name == "Ada"
    net.skip("24h")
    eventually(lambda: not older.exists())
    assert newest.exists()
    admin.expect_nothing()
