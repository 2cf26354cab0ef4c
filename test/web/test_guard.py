import gzip

import pytest

from done_cpta_ros.errors import InputError
from done_cpta_ros.web import bodies, server
from done_cpta_ros.web.guard import Access
from support.web import ORDER, TOKEN


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "shop.example"},
        {"Host": "localhost.example:80"},
        {"Host": "shop.example@localhost"},
        {"Host": "[::1"},
        {"Host": "shop.example", "Origin": "http://shop.example"},
        {"Origin": "http://shop.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
    ],
)
def test_a_foreign_host_or_origin_gets_403(served, headers):
    replies = [served.post(ORDER, **headers), served.get("/", **headers)]
    replies.append(served.get("/api/events", **headers))
    assert [reply.status for reply in replies] == [403] * 3
    assert not served.allocator.orders


@pytest.mark.parametrize("host", ["localhost:9000", "[::1]:80", "Fleet.example"])
def test_local_and_allowed_names_pass_on_any_port(serve, host):
    served = serve(access=Access(allowed_hosts=("fleet.example:443",)))
    assert served.post(ORDER, Host=host, Origin=f"https://{host}").status == 201


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "", "127.0.0.2"])
def test_any_other_address_needs_a_token(host):
    with pytest.raises(InputError, match="needs a token"):
        Access(host)


@pytest.mark.parametrize("token", ["short", "sixteen letters with spaces", "é" * 20])
def test_a_token_that_is_weak_or_cannot_be_sent_is_refused(token):
    with pytest.raises(InputError, match="16 or more"):
        Access(token=token)


def test_the_token_guards_every_route_but_the_pages_files(serve):
    served = serve(access=Access(token=TOKEN))
    routes = [route for route in served.server.app.router.routes() if route.method != "HEAD"]
    statuses = {
        (route.method, route.resource.canonical): served.ask(
            route.method, route.resource.canonical.format(id="A1", name="r1", file="icon.svg")
        ).status
        for route in routes
    }
    unguarded = {route: status for route, status in statuses.items() if status != 401}
    assert unguarded == {("GET", "/"): 200, ("GET", "/static/{file}"): 200}
    for wrong in (f"Bearer {TOKEN}x", f"Basic {TOKEN}", "Bearer é", "Bearer"):
        assert served.post(ORDER, Authorization=wrong).status == 401
    assert served.post(ORDER, Authorization=f"Bearer {TOKEN}").status == 201


def test_only_the_pages_own_files_are_served(served):
    for path in ("../server.py", "..%2Fserver.py", "js", "js/../../openapi.yaml"):
        assert served.get(f"/static/{path}").status == 404
    policy = served.get("/").headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy
    assert "unsafe" not in policy


def test_an_oversized_body_gets_413_with_or_without_a_length(served):
    body = b" " * (bodies.MAX_JSON_BYTES + 1)
    assert served.post(body).status == served.post(iter([body])).status == 413
    assert served.ask("POST", "/api/import", Content_Length=str(2**30)).status == 413
    assert served.post(gzip.compress(body), Content_Encoding="gzip").status == 415


def test_slow_bodies_are_few_and_do_not_stay(served, monkeypatch):
    monkeypatch.setattr(server, "MAX_REQUESTS", 1)
    monkeypatch.setattr(bodies, "READ_TIME", 0.5)
    with served.connect() as slow:
        slow.request("POST", "/api/orders", b"{", {"Content-Length": "10"})
        assert served.get("/api/site").status == 503
        assert slow.getresponse().status == 408
    assert served.get("/api/site").status == 200
