import json
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

from liouville_protocol import reference
from liouville_protocol.messages import METHODS

DOCS = Path(__file__).parents[2] / "docs"


def test_the_committed_reference_is_current():
    for path, text in reference.produced(DOCS).items():
        assert path.read_text(encoding="utf-8") == text, "run: python -m liouville_protocol.reference docs"


def test_the_committed_schema_is_the_schema_and_is_well_formed():
    schema = json.loads((DOCS / reference.SCHEMA).read_text())
    assert schema == reference.json_schema()
    Draft202012Validator.check_schema(schema)


@pytest.mark.parametrize(
    ("method", "params", "valid"),
    [
        ("integrate", {"expr": "x", "timeout": 0.5, "assume": {"a": "positive"}, "var": None}, True),
        ("integrate", {}, False),
        ("integrate", {"expr": "x", "syntax": "maple"}, False),
        ("integrate", {"expr": "x", "variable": "x"}, False),
        ("context/adjoin", {"context": "c", "system": [["0", 1], ["x", "0"]]}, True),
        ("context/import", {"data": {"format": 1, "name": "c", "var": "x", "journal": []}}, True),
        ("context/import", {"data": {"format": 1, "name": "c", "var": "x", "journal": [{"op": "run"}]}}, False),
    ],
)
def test_the_schema_and_the_kernel_agree(method, params, valid):
    assert METHODS[method].params.accepts(params) is valid
    message = {"id": 1, "method": method, "params": params}
    assert Draft202012Validator(reference.json_schema()).is_valid(message) is valid
