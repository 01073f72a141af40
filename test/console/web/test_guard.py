import contextlib
import http.client
import re
import shutil
import socket
import ssl
import subprocess

import pytest

from support.data import ROOT
from support.web import HANDSHAKE, Listener, eventually
from tpg_ros.console.web import limits
from tpg_ros.console.web.access import Access
from tpg_ros.console.web.server import ROUTES
from tpg_ros.errors import InputError

TOKEN = "0123456789abcdef"
PATHS = [path.replace("(pause|resume)", "pause") for path in ROUTES]


def statuses(web, paths, headers):
    return {web(path, headers=HANDSHAKE | headers).status for path in paths}


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "elsewhere.example"},
        {"Host": "localhost.elsewhere.example"},
        {
            "Host": "127.0.0.1.elsewhere.example:80",
            "Origin": "http://127.0.0.1.elsewhere.example:80",
        },
        {"Origin": "http://elsewhere.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
    ],
    ids=str,
)
def test_a_foreign_host_or_origin_is_refused_everywhere(web, headers):
    assert statuses(web, ["/", *PATHS], headers) == {403}
    assert web("/api/plan", {"command": "MOVE TO lab"}, headers=headers).status == 403


def test_its_own_names_are_not(web):
    for host in ("localhost:8000", "127.0.0.1", "[::1]:9"):
        own = {"Host": host, "Origin": f"http://{host}"}
        assert statuses(web, ["/", "/api/live"], own) == {200, 101}
    assert web("/api/map.png", headers={"Sec-Fetch-Site": "cross-site"}).status == 403


@pytest.mark.parametrize(
    ("access", "cause"),
    [
        ({"host": "0.0.0.0"}, "a token is needed"),
        ({"host": ""}, "a token is needed"),
        ({"names": ["ward.example"]}, "a token is needed"),
        ({"token": "short"}, "16 to 200"),
        ({"port": 70000}, "0 to 65535"),
    ],
)
def test_an_unsafe_set_up_is_refused(access, cause):
    with pytest.raises(InputError, match=cause):
        Access(**access)


def test_with_a_token_only_the_pages_own_files_are_open(serve):
    web = serve(token=TOKEN, names=["Ward.example"])
    guarded = [path for path in PATHS if path != "/api/login"]
    for wrong in ({}, {"Authorization": "Bearer \xe9"}, {"Cookie": f"tpg_console={TOKEN}"}):
        assert statuses(web, guarded, wrong) == {401}
    assert (web("/").status, web("/api/login", {"token": ""}).status) == (200, 401)
    cookie = web("/api/login", {"token": TOKEN}).headers["Set-Cookie"]
    assert ("HttpOnly; SameSite=Strict" in cookie, TOKEN in cookie) == (True, False)
    for right in ({"Authorization": f"Bearer {TOKEN}"}, {"Cookie": cookie.partition(";")[0]}):
        right["Host"] = "ward.example:443"
        assert statuses(web, ["/api/site", "/api/live"], right) == {200, 101}


@pytest.mark.skipif(not shutil.which("openssl"), reason="openssl is not installed")
def test_the_manuals_certificate_serves_https(serve, tmp_path):
    manual = (ROOT / "docs" / "console.md").read_text(encoding="utf-8").replace("\\\n", "")
    command = re.search(r"^openssl req .*", manual, re.MULTILINE)[0]
    words = command.replace("ward-pc.local", "localhost").split()
    subprocess.run([w.strip('"') for w in words], cwd=tmp_path, check=True, capture_output=True)
    web = serve(certificate=tmp_path / "console.crt", key=tmp_path / "console.key")
    trust = ssl.create_default_context(cafile=tmp_path / "console.crt")
    with contextlib.closing(
        http.client.HTTPSConnection("localhost", web.port, context=trust)
    ) as tls:
        tls.request("GET", "/api/site")
        assert (tls.getresponse().status, web.url[:6]) == (200, "https:")
    with pytest.raises(InputError, match="must be PEM files"):
        serve(certificate=tmp_path / "console.key")


def test_a_port_in_use_is_named(serve, web):
    with pytest.raises(InputError, match=f"port {web.port}: Address already in use"):
        serve(port=web.port)


def test_no_other_file_is_served(web, folder):
    paths = ["/site.yaml", "/../site_file.py", "/%2e%2e/board.py", "/core/types.d.ts", "/core/"]
    paths += [f"/{folder}/site.yaml", "/api/map.png/../site.yaml", "/main.js%00"]
    assert statuses(web, paths, {}) == {404}


def test_every_reply_has_a_strict_policy(web):
    for path in ("/", "/main.js", "/api/site", "/nothing", "/api/plan"):
        policy = web(path).headers["Content-Security-Policy"]
        assert ("default-src 'none'" in policy, "unsafe" in policy) == (True, False)


def test_the_fleets_routes_say_that_there_is_none(web):
    assert "no dispatcher" in web("/api/submit", {"command": "MOVE TO lab"}).error


def test_a_large_body_is_refused_before_it_is_sent(web):
    reply = web("/api/plan", b"", headers={"Content-Length": str(10**10)})
    assert (reply.status, reply.error) == (413, "the body is over the limit of 1 MiB")
    assert web("/api/tasks/file", b"\n" * (limits.BODY_BYTES + 1)).status == 400


@pytest.mark.parametrize(("path", "mebibytes"), [("/api/plan", 1), ("/api/tasks/file", 2)])
def test_so_is_one_that_hides_its_length(web, path, mebibytes):
    with web.connect() as client:
        head = f"POST {path} HTTP/1.1\r\nHost: localhost\r\nTransfer-Encoding: chunked\r\n\r\n"
        client.sendall(head.encode() + b"ffffff\r\n" + b" " * ((mebibytes << 20) + 1))
        assert client.recv(12).endswith(b"413")


def test_a_sender_that_stalls_is_dropped(serve, monkeypatch):
    monkeypatch.setattr(limits, "IDLE_SECONDS", 0.3)
    web = serve()
    head = b"POST /api/plan HTTP/1.1\r\nHost: localhost\r\n"
    for sent in (head, head + b"Content-Length: 9\r\n\r\n{"):
        with web.connect() as client:
            client.sendall(sent)
            assert (web("/").status, client.recv(1)) == (200, b"")


def test_the_rate_is_limited_for_each_address(web):
    now = [0.0]
    web.context.rate = rate = limits.RateLimit(lambda: now[0])
    assert sum(rate.admits("127.0.0.1") for _ in range(1000)) == limits.BURST
    assert (web("/api/site").status, web("/").status, rate.admits("127.0.0.2")) == (429, 200, True)
    now[0] += 1
    assert sum(rate.admits("127.0.0.1") for _ in range(1000)) == limits.REQUESTS_A_SECOND


def is_served(web):
    with contextlib.suppress(ConnectionError):
        return web("/").status == 200


def test_connections_are_limited_and_one_address_cannot_take_them_all(web, monkeypatch):
    monkeypatch.setattr(limits, "CONNECTIONS_AN_ADDRESS", 3)
    with contextlib.ExitStack() as held:
        for _ in range(3):
            held.enter_context(web.connect())
        assert b"too many connections" in held.enter_context(web.connect()).recv(999)
        other = socket.create_connection(("127.0.0.1", web.port), 9, ("127.0.0.2", 0))
        held.enter_context(other).sendall(b"GET / HTTP/1.1\r\nHost: localhost\r\n\r\n")
        assert other.recv(12).endswith(b"200")
    eventually(lambda: is_served(web))


def test_open_pages_are_limited(web, monkeypatch):
    monkeypatch.setattr(limits, "SOCKETS", 1)
    with contextlib.closing(Listener(web)) as first:
        first.text()
        assert statuses(web, ["/api/live"], {}) == {503}
    eventually(lambda: not web.context.sockets)


def test_the_manual_has_every_route():
    manual = (ROOT / "docs" / "console.md").read_text(encoding="utf-8")
    assert [path for path in PATHS if f" {path}" not in manual] == []
