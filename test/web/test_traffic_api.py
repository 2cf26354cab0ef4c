import pytest

from done_cpta_ros.web.allocator import Answer

SQUARE = [4, 2, 9, 2, 9, 5, 4, 5]


def test_commands_reach_the_allocator_and_its_refusal_comes_back(served):
    closing = {"open": False, "polygon": SQUARE}
    assert served.ask("PATCH", "/api/areas/aisle%2F3", closing).status == 200
    assert served.ask("PATCH", "/api/areas/-?name=..", {"open": True}).status == 200
    assert served.ask("POST", "/api/off-floor", {"robot": "r2"}).status == 200
    assert served.ask("POST", "/api/off-floor", {"robot": "r9"}).status == 404
    assert served.allocator.commands == [("aisle/3", False, SQUARE), ("..", True, []), ("r2",)]
    served.allocator.answer = Answer(False, "the site has no lanes")
    reply = served.ask("PATCH", "/api/areas/wet", {"open": False})
    assert (reply.status, reply.json["reason"]) == (409, "the site has no lanes")


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ({"polygon": SQUARE}, "open is missing"),
        ({"open": False, "polygon": SQUARE[1:]}, "has 7 numbers"),
        ({"open": False, "polygon": [[4, 2], [9, 2], [9, 5]]}, "a list of finite numbers"),
        ({"open": False, "polygon": [10**400, *SQUARE[1:]]}, "a list of finite numbers"),
        ({"open": False, "polygon": [0, 0, 1, 1, 2, 2]}, "all on one line"),
        ({"open": True, "polygon": SQUARE}, "its name is enough"),
    ],
)
def test_a_wrong_closure_never_reaches_the_allocator(served, body, cause):
    reply = served.ask("PATCH", "/api/areas/wet", body)
    assert (reply.status, served.allocator.commands) == (422, [])
    assert cause in reply.json["reason"]
