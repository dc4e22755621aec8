import contextlib
import random

import msgpack
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import liouville
from liouville_kernel.service.incoming import Refusal, Screen, decode_request, encode_reply
from liouville_protocol.codec import encode_error, encode_request, pack
from liouville_protocol.errors import MEANINGS, InvalidParamsError, LiouvilleError, error_from_wire
from liouville_protocol.messages import METHODS

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=150)
integers = st.integers(-(2**63), 2**64 - 1)
ids = integers | st.text(max_size=20)
scalars = (
    st.none() | st.booleans() | integers | st.floats(allow_nan=False) | st.text(max_size=8) | st.binary(max_size=8)
)
values = st.recursive(
    scalars, lambda inner: st.lists(inner) | st.dictionaries(st.text(max_size=8), inner), max_leaves=6
)
maps = st.dictionaries(st.text(max_size=8), values, max_size=3)


@seeded
@given(ids, st.text(max_size=20), maps)
def test_a_request_survives_the_wire(request_id, method, params):
    request = decode_request(encode_request(request_id, method, params))
    assert (request.id, request.method, request.params) == (request_id, method, params)


@seeded
@given(ids, maps)
def test_a_reply_around_a_packed_result_is_ordinary_msgpack(request_id, result):
    assert msgpack.unpackb(encode_reply(request_id, pack(result))) == {"id": request_id, "result": result}


@seeded
@given(st.binary(max_size=40) | values.map(pack))
def test_any_bytes_are_a_request_or_a_refusal_that_can_be_sent(data):
    decoded = decode_request(data)
    if isinstance(decoded, Refusal):
        assert msgpack.unpackb(encode_error(*decoded))["error"]["code"] == "invalid_request"
    else:
        assert isinstance(decoded.method, str)


@seeded
@given(st.data())
def test_any_parameters_are_accepted_or_refused_as_invalid(data):
    record = METHODS[data.draw(st.sampled_from(sorted(METHODS)))].params
    params = data.draw(st.dictionaries(st.sampled_from([*record.fields, "other", b"raw"]), values, max_size=3))
    with contextlib.suppress(InvalidParamsError):
        assert record.check(params) == {name: value for name, value in params.items() if value is not None}


def test_what_was_accepted_before_makes_no_difference_to_a_check():
    record, rng = METHODS["integrate"].params, random.Random(1)
    screen, good = Screen(record), {"var": "x", "expr": "x", "real": True, "digits": 1, "timeout": 1}
    others = ["y", "", 1, 1.0, True, None, b"x", [1], {"a": "positive"}]

    def outcome(check, params):
        try:
            return repr(sorted(check(params).items()))
        except InvalidParamsError as error:
            return error.message

    for _ in range(3000):
        params = dict(rng.sample(sorted(good.items()), rng.choice([4, 5, 5])))
        if rng.random() < 0.5:
            params[rng.choice([*good, "assume", "other"])] = rng.choice(others)
        assert outcome(screen.check, params) == outcome(record.check, params)
    assert list(screen.check(good)) == list(screen.check(good)) == sorted(good)


@pytest.mark.parametrize("timeout", [True, 0, float("nan"), float("inf"), "5"])
def test_a_time_limit_is_a_positive_finite_number(timeout):
    with pytest.raises(InvalidParamsError, match="`timeout` must be"):
        METHODS["integrate"].params.check({"expr": "x", "timeout": timeout})


@pytest.mark.parametrize("kind", MEANINGS)
def test_each_error_code_comes_back_as_its_own_public_class(kind):
    error = error_from_wire(msgpack.unpackb(encode_error(1, kind("why", {"detail": 2})))["error"])
    assert type(error) is getattr(liouville, kind.__name__)
    assert (error.message, error.data) == ("why", {"detail": 2})


def test_a_code_from_a_newer_kernel_is_still_an_error():
    assert type(error_from_wire({"code": "new", "message": "why"})) is LiouvilleError
