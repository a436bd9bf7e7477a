"""A small run of natural.py. docs/architecture.md has the command for a large one."""
import pytest

from natural import Case


@pytest.mark.parametrize("seed", range(1, 41))
def test_a_natural_problem_is_right_and_raises_no_alarm(seed):
    verdict, said, _ = Case(seed).outcome(seed)
    assert verdict in ("right", "no truth"), said
    assert "warning" not in said
