"""Published and brute-force optima, with f in each of its three forms."""

import json
from pathlib import Path

import pytest

import fastsam
from tests import independent

CASES = [
    json.loads(line)
    for path in sorted((Path(__file__).parent / "reference").glob("*.jsonl"))
    for line in path.read_text().splitlines()
]


@pytest.mark.parametrize("form", independent.FORMS)
@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['f'][:24]} {case['call']}")
def test_reaches_the_reference(case, form):
    a, b, call = case["a"], case["b"], case["call"]
    f = independent.as_numpy(case["f"])
    result = fastsam.approximate(independent.FORMS[form](case["f"]), a, b, **call)
    error = independent.check_promises(f, result, a, b, call)
    assert result.certified == (form != "opaque")
    assert result.max_error == pytest.approx(error, rel=1e-5)
    area = independent.area(f, result)
    assert result.area_error == pytest.approx(area, rel=1e-5)
    if "pieces_at_most" in case:
        assert result.pieces <= case["pieces_at_most"]
        return
    reached = area if call.get("criterion") == "area" else error
    grid_bound = case["shape"] == "general" and call.get("kind") == "free"
    assert reached <= case["error_at_most"] * (1.005 if grid_bound else 1.001)
    if case["shape"] == "convex" or "kind" in call:
        assert reached * (1 - 1e-3) <= result.lower_bound <= reached * (1 + 1e-5)
