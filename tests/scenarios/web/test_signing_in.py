from bot.flows.personal_links import personal_link
from db.models import Member
from tests.harness.browsing import Browser, serve_pages


def test_a_link_works_once_for_a_short_time_and_a_preview_does_not_spend_it(net):
    serve_pages(net)
    ana = net.member("Ana", language="fr")
    net.start()

    def link():
        return net.look(lambda work: personal_link(work, work.get(Member, ana.member_id), "/static/base.css"))

    first, late = link(), link()
    with Browser(net) as preview, Browser(net) as browser:
        assert "Ouvrir" in preview.get(first).text
        assert not preview.cookies
        assert preview.post(first, headers={"origin": "https://elsewhere.example"}).status_code == 403
        assert preview.post(first, content=b"x" * 300_000).status_code == 413

        page = browser.sign_in(first)
        assert page.url.path == "/static/base.css"
        assert "HttpOnly" in page.history[0].headers["set-cookie"]
        assert "frame-ancestors 'none'" in page.headers["content-security-policy"]
        assert browser.get(first).url.path == "/static/base.css"
        assert browser.post("/sign-out").status_code == 403  # the cookie alone changes nothing

        assert "already used" in preview.post(first, headers={"accept-language": "en"}).json()["error"]
        net.skip("16m")
        assert "expiré" in preview.get(late, headers={"accept": "text/html"}).text
        assert preview.post(late).status_code == 403
        assert not preview.cookies
