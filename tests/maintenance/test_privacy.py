"""What expires, and what `rappel forget` erases."""

from bot.engine.maintenance import retention
from db.models import JournalEntry, Member
from tests.harness.stories import call_out, small_team


def on_disk(net):
    return b"".join(path.read_bytes() for path in net.rig.settings.data_dir.glob("rappel.sqlite*"))


def stored(net):
    return net.look(lambda work: "\n".join(work.session.connection().connection.iterdump()))


def test_words_and_positions_expire_but_not_the_record_nor_where_someone_still_out_was(network):
    net = network(retention={"updates": "2h", "sent_messages": "2h", "positions": "2h"})
    team, stranger = small_team(net, 2), net.stranger("Passer-by")
    out, at_home = team.members
    call_out(team.officer)
    team.chief.press("Take command")
    out.say("/arrived")
    out.send_pin(48.9512, -66.1)
    at_home.send_pin(46.8123, -71.2)
    at_home.say("a private aside")
    stranger.say("hello")
    out.say("/log Found a glove")
    team.officer.say("/callout 333 A draft that was dropped")
    dropped = team.officer.sees("A draft that was dropped")
    button = team.officer.button("Send the callout", dropped)[1]
    team.officer.say("/cancel")
    passing = (
        "46.8123",
        "a private aside",
        "A draft that was dropped",
        "Your words went to",
        f",{stranger.chat.id},",
    )

    net.skip("1h")
    net.run(retention.sweep(net.rig.bot.store))
    assert all(words in stored(net) for words in passing)
    net.skip("90m")
    net.run(retention.sweep(net.rig.bot.store))
    assert not [words for words in passing if words in stored(net)]
    assert "48.9512" in stored(net) and "Found a glove" in stored(net)
    assert not any(net.look(expiry.find) for expiry in retention.EXPIRIES.values())

    net.ignore(team.officer, team.chief, *team.members, stranger)
    assert team.officer.forge(button, dropped)
    at_home.press("Yes")
    team.officer.say("/standdown")
    assert team.officer.unread


def test_forgetting_leaves_no_detail_on_the_disk_and_the_record_its_shape(network, rappel):
    net = network()
    team, admin = small_team(net, 1), net.member("Ada Admin", "admin")
    zoe = net.member("Zoé Quenneville", group="Ridge", qualifications="FTL")
    details = {"email": "zq@example.org", "address": "12 rue des Pins", "next_of_kin": "Yvon Xavier"}
    net.look(lambda work: [setattr(work.get(Member, zoe.member_id), *one) for one in details.items()])
    call_out(team.officer)
    team.chief.press("Take command")
    zoe.press("Yes")
    zoe.say("/enroute")
    zoe.say("/arrived")
    zoe.say("MAYDAY")
    zoe.press("Finish")
    team.chief.say("/ack")
    team.members[0].say("has anyone seen ZOE QUENNEVILLE?")
    assert "open MAYDAY" in rappel("forget", "zoe quenneville").stderr
    team.chief.press("Cancel the MAYDAY")
    team.chief.press("Seen")
    team.chief.press("I attest")
    zoe.say("/ok")
    zoe.say("/leaving")
    zoe.say("/home")
    zoe.send_pin(46.8123, -71.2)
    assert "last admin" in rappel("forget", admin.name).stderr
    assert f"#{zoe.member_id} Zoé Quenneville" in rappel("forget", "Zoé").stderr
    assert "No member" in rappel("forget", "Nobody").stderr
    entries = net.look(lambda work: [(one.id, one.actor_id, one.facts) for one in work.all(JournalEntry)])
    traces = [
        b"uenneville",
        b"UENNEVILLE",
        zoe.number.encode(),
        b"46.8123",
        *map(str.encode, details.values()),
    ]
    assert all(trace in on_disk(net) for trace in traces)

    result = rappel("forget", "Zoé Quenneville")
    assert (
        f"calls them Former member {zoe.member_id}" in result.stdout and "still quotes" not in result.stdout
    )
    assert not [trace for trace in traces if trace in on_disk(net)]
    after = net.look(lambda work: [(one.id, one.actor_id, one.facts) for one in work.all(JournalEntry)])
    assert after[: len(entries)] == entries
    assert f"MAYDAY for Former member {zoe.member_id}" in rappel("journal", "2026-001").stdout
    net.restart()
    zoe.expect("no longer part of the network")

    team.officer.say(f"/log Called {team.members[0].number.replace('-', ' ')}, no answer")
    assert "as people typed them, in: journal (1)" in rappel("forget", team.members[0].name).stdout
