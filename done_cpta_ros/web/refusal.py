"""Every failure leaves as a status code and a JSON body with the reason."""

from __future__ import annotations

from aiohttp import web
from aiohttp.typedefs import Handler

from done_cpta_ros.errors import InputError
from done_cpta_ros.web.allocator import NoAnswerError, UnavailableError

_HEADERS = {401: {"WWW-Authenticate": "Bearer"}, 503: {"Retry-After": "2"}}


class Refusal(Exception):
    """A request that will not be carried out."""

    def __init__(self, status: int, reason: str) -> None:
        super().__init__(reason)
        self.status = status


@web.middleware
async def explain_refusals(request: web.Request, handler: Handler) -> web.StreamResponse:
    """Turn the exceptions that a request can cause into responses."""
    try:
        return await handler(request)
    except Refusal as error:
        return _refuse(error.status, str(error))
    except InputError as error:
        return _refuse(422, str(error))
    except NoAnswerError as error:
        return _refuse(504, str(error))
    except UnavailableError as error:
        return _refuse(503, str(error))
    except web.HTTPClientError as error:
        response = _refuse(error.status, f"{error.reason.lower()}; see /api/openapi.json")
        if "Allow" in error.headers:
            response.headers["Allow"] = error.headers["Allow"]
        return response


def _refuse(status: int, reason: str) -> web.Response:
    body = {"accepted": False, "reason": reason}
    return web.json_response(body, status=status, headers=_HEADERS.get(status))
