import signal
import socket

import httpx


def test_a_taken_port_gives_way_to_the_next_and_ctrl_c_erases_the_data(start_demo):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with start_demo(RAPPEL_HTTP_PORT=str(port)) as demo:
            assert f"Port {port} is taken" in demo.said
            assert httpx.URL(demo.url).host == "127.0.0.1" and httpx.URL(demo.url).port > port
            assert list(demo.temporary.iterdir())
            demo.process.send_signal(signal.SIGINT)
            assert "its data is erased" in demo.process.stdout.read()
    assert demo.process.returncode == 0
    assert not list(demo.temporary.iterdir())


def test_the_real_settings_are_never_read_and_sigterm_stops_it_cleanly(start_demo, tmp_path):
    (tmp_path / "rappel.toml").write_text("this is not TOML")
    real = {"RAPPEL_DATA_DIR": str(tmp_path / "real"), "RAPPEL_TELEGRAM_TOKEN_FILE": str(tmp_path / "absent")}
    with start_demo("--port", "0", RAPPEL_LANGUAGE="fr", **real) as demo:
        assert "La salle d’exercice est ouverte" in demo.said
        state = httpx.get(f"{demo.url}/api/state", trust_env=False, timeout=None).json()
        assert state["phones"][0]["messages"][-1]["text"].startswith("Bonjour, Marie Tremblay")
    assert demo.process.returncode == 0
    assert {path.name for path in tmp_path.rglob("*")} == {"rappel.toml", "errors.txt", "temporary"}
