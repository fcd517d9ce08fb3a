"""Stored results, and the commands that take a network with a result."""

from __future__ import annotations

import os
import re
from typing import TYPE_CHECKING, Any, Literal

from . import _native
from ._call import Call, Input, with_keywords
from ._errors import InputError
from ._failures import Failures
from ._result import Result

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._network import Source
    from ._options import ReadOptions, VerifyOptions
    from ._types import Routing, Scenarios


@with_keywords("info")
def load(
    network: Source, result: Result | str | os.PathLike[str], **options: Unpack[ReadOptions]
) -> Result:
    """Opens a stored result with the network that it was solved on. Its claims are not checked.

    Options that are not given come from the result. Demands and other tables that were no files
    must be given again.
    """
    call = Call("info", Input.of(network).with_options(options), "load")
    if isinstance(result, Result):
        name, text = result._name, result._text
        call.files = result._call.files | call.files
    else:
        name, text = os.fspath(result), _native.read_result(os.fspath(result))
    loaded = Result(call, text, name=name)
    try:
        loaded._saved = _native.Saved(call.native(), name, text, False)
    except InputError as error:
        lacking = re.match(r"<(\w+)>: cannot open it", str(error))
        if lacking is None:
            raise
        raise InputError(
            f"{name} does not hold the {lacking[1]} that it was solved with, as they were no file\n"
            f"hint: give them again, with {lacking[1]}=..."
        ) from None
    return loaded


@with_keywords("verify")
def verify(
    network: Source, result: Result | str | os.PathLike[str], **options: Unpack[VerifyOptions]
) -> float:
    """Checks a result's design on a network with no solver, and returns its cost.

    Raises Error if it is rejected. That no cheaper design exists is not checked. A file that ends
    in .sol is a solution in SNDlib's format, whose problem `model` or the other keywords state.
    """
    if not isinstance(result, Result) and os.fspath(result).lower().endswith(".sol"):
        words, files = Call("verify", Input.of(network).with_options(options), "verify").native()
        return _native.verify_solution(([*words, os.fspath(result)], files))
    reading: Any = options
    return load(network, result, **reading).verify()


@with_keywords("info")
def failures(
    network: Source,
    result: Result | str | os.PathLike[str],
    *,
    risk_attribute: str | None = None,
    scenarios: Scenarios | None = None,
    time_limit: float | None = None,
    routing: Routing | None = None,
    metric: Literal["hops", "length"] | None = None,
    metric_attribute: str | None = None,
    length_attribute: str | None = None,
    **options: Unpack[ReadOptions],
) -> Failures:
    """What each link, node and risk group takes down in a design; see `Result.failures`."""
    loaded = load(network, result, **options)
    return loaded.failures(
        risk_attribute=risk_attribute,
        scenarios=scenarios,
        time_limit=time_limit,
        routing=routing,
        metric=metric,
        metric_attribute=metric_attribute,
        length_attribute=length_attribute,
    )
