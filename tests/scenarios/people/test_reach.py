def send_test(officer):
    officer.say("/test")
    officer.press("Send the test")
    return officer.expect("Test: 0 of")


def test_a_test_tracks_who_acknowledged_and_lists_the_unreachable_with_why(net, admin):
    ana, leo, mute = net.member("Ana Member"), net.member("Léo Roy", language="fr"), net.member("Mute Member")
    blocker, absent = net.member("Blocker"), net.member("Absent", linked=False)
    blocker.block()
    admin.say("/test")
    admin.expect("This pages 4 people", "1 more is not on Telegram yet")
    admin.say("yes")
    results = admin.expect("Test: 0 of 5 acknowledged", "Not reached: 2", "No answer: 3")
    assert f"{blocker.number} · blocked the bot" in results.text
    assert f"{absent.number} · not on Telegram yet" in results.text
    ana.expect("Test, not an emergency", "Ada Admin")
    ana.press("Acknowledge")
    leo.expect("Test, aucune urgence")
    leo.say("/recu")
    leo.expect("Réception du test confirmée")
    assert "2 of 5" in results.text

    with net.bot_down():
        net.skip("10s")
    net.skip("6m")
    assert len(mute.ignore("please acknowledge")) == 2
    admin.say("/test")
    admin.expect("still running")
    net.skip("1h")
    admin.expect("Test over: 2 of 5", "No answer: 1", mute.number)
    mute.sees("This test is over")
    mute.say("/status")
    mute.expect("Nothing waits on you")


def test_the_result_comes_as_soon_as_everyone_who_can_has_answered(net):
    dispatcher, ana = net.member("Dee Dispatch", "dispatcher"), net.member("Ana Member", group="Ridge")
    net.member("Absent", linked=False)
    send_test(dispatcher)
    ana.press("Acknowledge")
    dispatcher.expect("Test over: 1 of 2", "Absent")
    net.skip("2h")


def test_a_coordinator_tests_their_own_district_only(net):
    cora = net.member("Cora Estrie", "coordinator", district="Estrie")
    ana = net.member("Ana Member", district="Estrie", group="Ridge")
    net.member("Far Away", district="Beauce", group="Valley")
    cora.say("/test Valley")
    cora.expect("not one of the choices", "[Ridge]")
    cora.press("All my people")
    cora.sees("This pages 1 person")
    cora.press("Send the test")
    cora.expect("Test: 0 of 1")
    ana.expect("please acknowledge")
    cora.say("/status")
    cora.press("End the test")
    cora.sees("Test over: 0 of 1")
    net.skip("2h")


def test_a_test_can_be_narrowed_to_one_group_in_french(net):
    admin, ana = net.member("Ève Admin", "admin", language="fr"), net.member("Ana Member", group="Équipe 1")
    net.member("Far Away", group="Valley")
    admin.say("/test equipe 1")
    admin.press("Envoyer le test")
    admin.expect("accusés de réception : 0 sur 1", "Équipe 1")
    ana.expect("please acknowledge")


def test_with_nobody_to_test_it_says_so(admin):
    admin.say("/test")
    admin.expect("nobody else to test")
