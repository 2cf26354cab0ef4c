import asyncio
import json
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import quote

import pytest

from done_cpta_ros.model.orders import OrderRequest, PickRequest
from done_cpta_ros.web.allocator import NoAnswerError, Receipt
from support.openapi import check_reply
from support.web import ORDER
from support.workbook import workbook

PICK = ORDER["picks"][0]
CSV = b"order,x,y,demand\nA,1,2,3\nA,2,2,1\nB,4,4,1.5\n"


def test_every_field_reaches_the_allocator(served):
    picks = [{**PICK, "id": "top"}, {"location": "A-01", "demand": 0.5, "position": None}]
    reply = served.post(
        {"id": "A1", "picks": picks, "station": "dock", "priority": -3, "due_in": 9}
    )
    assert (reply.status, reply.json["id"]) == (201, "A1")
    expected = (PickRequest(2, 3, 4, id="top"), PickRequest(0.5, location="A-01"))
    assert served.allocator.requests["A1"] == OrderRequest("A1", expected, "dock", -3, 9)


def test_a_post_is_answered_only_after_the_allocator_has_answered(served):
    release = asyncio.Event()

    async def submit_slowly(order):
        await release.wait()
        return Receipt(True, id=order.id)

    served.allocator.submit_order = submit_slowly
    with ThreadPoolExecutor() as pool:
        reply = pool.submit(served.post, ORDER)
        assert served.get("/api/fleet").status == 200
        assert not reply.done()
        served.on_loop(release.set)
        assert reply.result().status == 201


def test_a_repeat_is_the_same_order_and_other_content_is_a_conflict(served):
    assert served.post(ORDER).status == 201
    again = served.post(ORDER)
    assert (again.status, again.json["repeated"]) == (200, True)
    assert served.post({**ORDER, "priority": 1}).status == 409


def test_an_idempotency_key_gives_the_same_id_on_any_server(serve):
    first, second = serve(), serve()
    order = {"picks": [PICK]}
    ids = [server.post(order, Idempotency_Key="k").json["id"] for server in (first, first, second)]
    assert len(set(ids)) == len(first.allocator.orders) == 1
    assert first.post(order, Idempotency_Key="other").json["id"] != ids[0]


@pytest.mark.parametrize(
    "order_id", ["a/b//c/", "50% off?#", "%2F", "{x}", "<b>é😀</b>", "a+b c", "..", "../fleet"]
)
def test_any_id_works_in_an_address(served, order_id):
    address = served.post({**ORDER, "id": order_id}).headers["Location"]
    assert address.endswith(quote(order_id, safe=""))
    assert served.get(address).json["id"] == order_id
    assert served.ask("DELETE", address).status == 200
    assert served.get(address).json["state"] == "cancelled"


def test_an_id_is_not_cut_short_at_a_nul(served):
    served.post(ORDER)
    assert served.ask("DELETE", "/api/orders/A1%00x").status == 422
    assert served.get("/api/orders/A1").json["state"] == "queued"


def test_cancelling_twice_is_safe_and_cancelling_too_late_is_not_a_success(served):
    served.post(ORDER)
    served.set_order("done", "delivered")
    paths = ["A1", "A1", "done", "nobody"]
    statuses = [served.ask("DELETE", f"/api/orders/{path}").status for path in paths]
    assert statuses == [200, 200, 409, 404]


@pytest.mark.parametrize(
    ("body", "status", "reason"),
    [
        (b"", 400, "not valid JSON"),
        (b"{'id': 1}", 400, "line 1 column 2"),
        (b'{"id": "\xff"}', 400, "not valid JSON"),
        (b'{"id": "a", "id": "b"}', 400, "'id' appears twice"),
        pytest.param(b"[" * 500_000, 400, "nested too deeply", id="deep"),
        ([ORDER], 422, "must be a JSON object"),
        ({"id": "A1"}, 422, "picks is missing"),
        ({**ORDER, "picks": []}, 422, "no picks"),
        ({**ORDER, "id": 7}, 422, "id must be a string"),
        ({**ORDER, "id": "\ud800"}, 422, "not valid Unicode"),
        ({**ORDER, "station": "dock\0"}, 422, "control character"),
        ({**ORDER, "station": "dok"}, 422, "did you mean 'dock'"),
        ({**ORDER, "priorty": 1}, 422, "did you mean 'priority'"),
        ({**ORDER, "priority": 2**31}, 422, "32 bits"),
        ({**ORDER, "priority": 1.5}, 422, "whole number"),
        ({**ORDER, "due_in": 10**400}, 422, "finite"),
        ({"picks": [PICK, {"demand": 1}]}, 422, "picks[1].position is missing"),
        ({"picks": [{**PICK, "position": {"x": 1}}]}, 422, "picks[0].position.y is missing"),
        ({"picks": [{**PICK, "demand": True}]}, 422, "picks[0].demand must be a number"),
        ({"picks": [{**PICK, "demand": float("nan")}]}, 422, "finite"),
        ({"picks": [{**PICK, "demand": -1}]}, 422, "above zero"),
    ],
)
def test_a_bad_order_is_refused_with_the_reason(served, body, status, reason):
    reply = served.post(body)
    assert (reply.status, reply.json["accepted"]) == (status, False)
    assert reason in reply.json["reason"]
    assert not served.allocator.orders


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_json_as_windows_tools_save_it_is_read(served, encoding):
    assert served.post(json.dumps(ORDER).encode(encoding)).status == 201


def test_a_full_journal_is_503_and_a_silent_allocator_504(served):
    async def refuse(order):
        if order.id == "A1":
            return Receipt(False, "the disk is full", refusal="unavailable")
        raise NoAnswerError("no answer")

    served.allocator.submit_order = refuse
    full = served.post(ORDER)
    assert (full.status, full.json["reason"]) == (503, "the disk is full")
    assert full.headers["Retry-After"]
    assert served.post({**ORDER, "id": "A2"}).status == 504


def test_the_list_comes_in_pages(served):
    for name in "abc":
        served.set_order(name)
    page = served.get("/api/orders?offset=1&limit=1").json
    assert ([order["id"] for order in page["orders"]], page["more"]) == (["b"], True)
    assert served.get("/api/orders?limit=-1").status == 400


def test_each_order_of_a_file_gets_a_receipt(served):
    served.post({**ORDER, "id": "B"})
    first, second = (served.ask("POST", "/api/import", CSV).json for _ in range(2))
    outcome = [(order["id"], order["accepted"]) for order in first["orders"]]
    assert (first["accepted"], outcome) == (False, [("A", True), ("B", False)])
    assert second["orders"][0]["repeated"]
    assert len(served.allocator.requests["A"].picks) == 2


def test_a_file_with_a_bad_row_submits_nothing(served):
    reply = served.ask("POST", "/api/import?name=monday.csv", CSV + b"C,1,1,heavy\n")
    assert reply.status == 422
    assert all(part in reply.json["reason"] for part in ("monday.csv", "5", "heavy"))
    assert not served.allocator.orders


EXPORT = workbook({"Picks": [["Order No", "Bin", "Qty", "Weight"], [1001, "A-01", 3, 0.1]]})


def test_a_preview_asks_what_an_import_would_have_to_guess(served):
    asking = served.ask("POST", "/api/import/preview", EXPORT)
    check_reply("POST", "/api/import/preview", asking)
    assert asking.json["columns"] == {"order": "Order No", "location": "Bin", "quantity": "Qty"}
    assert "whole row, or of one unit" in asking.json["problems"][0]
    assert served.ask("POST", "/api/import", EXPORT).status == 422

    answer = "?column=unit_weight=Weight"
    shown = served.ask("POST", f"/api/import/preview{answer}", EXPORT)
    check_reply("POST", "/api/import/preview", shown)
    assert (shown.json["problems"], shown.json["first_picks"][0]["demand"]) == ([], 0.3)
    assert not served.allocator.orders
    assert (
        "'Bin' as location"
        in served.ask("POST", f"/api/import{answer}", EXPORT).json["warnings"][0]
    )
    assert served.allocator.requests["1001"].picks[0].demand == 0.3


def test_an_import_that_is_cut_short_says_which_orders_got_in(served):
    submit = served.allocator.submit_order

    async def submit_once(order):
        if served.allocator.orders:
            raise NoAnswerError("no answer")
        return await submit(order)

    served.allocator.submit_order = submit_once
    first, second = served.ask("POST", "/api/import", CSV).json["orders"]
    assert (first["accepted"], second["accepted"], second["id"]) == (True, False, "B")
    assert "send the file again" in second["reason"]
