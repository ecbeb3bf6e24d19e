"""Values to send through xlwings, to hold `xlwings_model` against the real server.

The server can import only what is installed, so the test copies this file among its packages.
"""

import numpy

from xl_ldp.excel.com_calls import REQUIRED, Sent, command, expose

NOT_AVAILABLE, SPILL, LEFT_OUT = -2146826246, -2146826243, -2147352572
RESULTS = [
    [], [[]], "a", None, ["a"], ["a", 1.5], [["a"]], [["a", 1.5]], [["a"], [1.5]],
    [[1, True], [None, float("nan")]], [[numpy.float64(0.5), numpy.int64(2)]], [[1, 2], [3]],
    [["x" * 300, "\u0416"], ["", "a\nb"]], object(),
]  # fmt: skip
ARGUMENTS = [
    "a", "", None, 1.5, 2, True, NOT_AVAILABLE, SPILL, LEFT_OUT, ("a", 1.5), (("a",),),
    (("a", 1.5),), (("a",), (1.5,)), ((None, ""), (NOT_AVAILABLE, SPILL)),
    (("name", ((1.5, ""), (None, NOT_AVAILABLE))), ("other", "")),
]  # fmt: skip


def _result(index):
    return RESULTS[index]


result = expose(lambda index: _result(index), "result", {"index": REQUIRED}, {})
packed = command(_result)


@command
def plain(value):
    return repr(value)


@command
def grid(value: Sent):
    return repr(value)


def outcomes(call):
    """`call` takes the name of a function above, and its arguments."""
    requests = [(name, index) for name in ("result", "packed") for index in range(len(RESULTS))]
    requests += [(name, value) for name in ("plain", "grid") for value in ARGUMENTS]
    seen = {}
    for name, argument in requests:
        try:
            seen[f"{name}({argument!r})"] = repr(call(name, (argument,)))
        except ConnectionError:
            seen[f"{name}({argument!r})"] = "fails"
    return seen
