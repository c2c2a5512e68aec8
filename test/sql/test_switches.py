"""The benchmark of special cases finds each by a function's name, so it must hear of a function that was renamed."""

from bench.special_cases import CASES
from bench.switchable import switched_sources


def test_each_special_case_has_its_switch():
    sources = switched_sources([case.switch for case in CASES])
    for number, case in enumerate(CASES):
        assert f"if (switched_off == {number})" in sources[case.switch.file]
