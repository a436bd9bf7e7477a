import math

import pytest
from scipy import integrate, stats

from driver import as_json, refused, salvage, suite

NO_PAIR = {"target": None, "proposal": None}
WALK = {**NO_PAIR, "scheme": '"fill"', "chain": '"random_walk(5, up=0.4, down=0.5)"', "steps": 8}
DAMPED = {"scheme": '"generalized"', "proposal": None, "schedule": '"normal(0, 1)"'}
THINNING = {**NO_PAIR, "scheme": '"thinning"', "intensity": '"6 + 5*sin(x)"', "window": [0, 10]}


def results(replications, **keys):
    return as_json("run", suite(f"seed = 1\nreplications = {replications}", **keys))["results"]


def near(row, mse):
    return abs(row["mse"] - mse) < 5 * row["mse_se"]


def test_finishing_rates_match_their_closed_forms():
    exact = {"constant": 1 - 0.99**200, "harmonic": 200 / 201, "square": 1 - 202 / 402,
             "geometric": 1 - math.prod(1 - 2**-i for i in range(1, 201))}
    for row in as_json("run", "termination")["results"]:
        p, count = exact[row["experiment"]], row["replications"]
        assert row["exact_finishing"] == pytest.approx(p, abs=1e-12)
        assert abs(row["completed"] - count * p) < 5 * math.sqrt(count * p * (1 - p))
    assert "exact %" in salvage("run", "termination", "--replications", 10).stdout


@pytest.mark.parametrize("keys, verdict", [
    ({"schedule": ["cauchy()", "laplace()"]}, "is valid"),
    ({"damping": '"1/(i + 1)"'}, "is valid"),
    ({"damping": '"1/(i + 1)^2"'}, "invalid: the chance that the first draw ever ends is 0.5"),
    ({"damping": '"1/i^2"', "restart": "true"}, "is valid"),  # the first step always accepts
    ({"damping": '"1/i^2"'}, "invalid after 1 draw"),
    ({"damping": '"2^-i"', "schedule": '"cauchy(0, i)"'}, "is invalid"),
    ({"schedule": '"cauchy(0, i)"'}, "is undecided"),
    ({"damping": '"if(i < 1e9, 1/(i + 1), 1/i^2)"'}, "is undecided"),
])
def test_the_verdict_comes_before_the_run(keys, verdict):
    name = suite(**{**DAMPED, **keys}, max_proposals=50, on_limit='"count"')
    assert verdict in salvage("run", name).stderr


def test_an_invalid_schedule_runs_only_if_limits_are_counted():
    refused("run", suite(**DAMPED, damping='"1/(i + 1)^2"'), code=3, says=["invalid", "on_limit"])
    refused("run", suite(**DAMPED, damping='"i/10"'), says="damping is 1.1 at i = 11")
    refused("run", suite(**{**DAMPED, "schedule": '"normal(0, 3/i)"'}), code=3,
            says=["at step i = 4", "too light"])


def test_a_restart_counts_steps_from_each_acceptance():
    # Only every third step can accept, and it always does.
    for restart, n, proposals in [("true", 10, 30), ("true", 700, 2100), ("false", 700, 702)]:
        out = as_json("run", suite(**DAMPED, damping='"i >= 3"', restart=restart, n=n))
        assert out["proposals"] == 1000 * proposals


def test_a_long_cycle_is_followed_step_by_step():
    scales = range(1, 12)
    name = suite(**{**DAMPED, "schedule": [f"normal(0, {s})" for s in scales]}, n=1,
                 max_proposals=11, on_limit='"count"', damping=0.5)
    row = as_json("run", name, "--replications", "1e5")["results"][0]
    p = 1 - math.prod(1 - 0.5 / s for s in scales)
    assert abs(row["completed"] / 1e5 - p) < 5 * math.sqrt(p * (1 - p) / 1e5)


def test_the_walk_has_its_known_variances():
    ar, rb = results(400_000, **WALK)
    pooled = results(400_000, **WALK, couplings=3)[1]
    for row, variance in [(ar, 0.188), (rb, 0.160), (pooled, 0.183)]:
        assert abs(row["mse"] - variance) < 0.0005 + 5 * row["mse_se"]  # given to three digits
        assert abs(row["bias"]) < 5 * row["bias_se"]
    assert ar["acceptance"] == pytest.approx(0.615488, abs=1e-3)
    assert pooled["reduction"] > 5 * pooled["reduction_se"]


def test_cut_off_cftp_is_biased_and_fill_is_not():
    for row in as_json("run", "impatient-user")["results"]:
        if row["h"] == "x":
            assert (abs(row["bias"]) > 5 * row["bias_se"]) == (row["experiment"] == "cftp")
            assert row["completed"] < row["replications"]


def test_a_large_ising_model_runs_and_both_samplers_agree():
    model = {**NO_PAIR, "chain": '"ising(16, 16, beta=0.3)"', "n": 4, "h": ["energy"]}
    ar, rb = results(100, **model, scheme='"fill"', steps=24, couplings=2)
    past, = results(100, **model, scheme='"cftp"')
    for row in (ar, rb):
        assert abs(row["mean"] - past["mean"]) < 5 * math.sqrt(2 * past["variance"] / 100)
    assert past["truth"] is None and -0.75 < past["mean"] < -0.6  # -0.70 on an infinite grid


@pytest.mark.parametrize("keys", [{"scheme": '"fill"', "steps": 10}, {"scheme": '"fill"'},
                                  {"scheme": '"cftp"', "steps": 3}, {"scheme": '"cftp"'}])
def test_a_coupling_that_cannot_coalesce_ends_at_the_limit(keys):
    # States 0 and 1 always part ways with 2 and 3, though the chain is ergodic.
    stuck = [[0.5, 0, 0.5, 0], [0, 0.5, 0, 0.5], [0, 0.5, 0, 0.5], [0.5, 0, 0.5, 0]]
    refused("run", suite(**NO_PAIR, **keys, matrix=stuck, n=1), code=3,
            says=["limit of", "did not coalesce"])


def test_thinning_has_its_exact_variances():
    def integral(power):
        return integrate.quad(lambda x: x**2 * (6 + 5 * math.sin(x))**power, 0, 10)[0]

    for n in (1, 20):
        ar, rb = results(50_000, **THINNING, n=n, coverage="true")
        assert ar["truth"] == pytest.approx(300 + 5 * (math.sin(10) - 10 * math.cos(10)))
        assert near(ar, integral(1) / n) and near(rb, integral(2) / 11 / n)
    assert 0.94 < ar["coverage"] < 0.96 and 0.94 < rb["coverage"] < 0.96
    assert near(results(50_000, **THINNING, n=None, bound=22)[1], integral(2) / 22)


def test_thinning_with_hardly_any_points():
    ar, rb = results(100_000, **{**THINNING, "intensity": '"x/500"'}, n=1, h=["1"])
    assert near(ar, 0.1) and near(rb, 0.2 / 3)


def test_a_long_metropolis_chain_finds_the_mean():
    ar, rb = results(1000, scheme='"metropolis"', target='"gamma(3, rate=1)"',
                     proposal='"exponential(rate=0.5)"', n=5000, h=["x > 4"])
    assert ar["truth"] == pytest.approx(stats.gamma(3).sf(4))
    assert abs(ar["bias"]) < 5 * ar["bias_se"] and abs(rb["bias"]) < 5 * rb["bias_se"]
    assert rb["reduction"] > 3 * rb["reduction_se"]


@pytest.mark.parametrize("keys, estimator, reason", [
    ({**DAMPED, "restart": "true"}, "rb", "reveals the acceptances"),
    ({**WALK, "steps": '"doubling"'}, "rb", "reveals the acceptances"),
    ({**WALK, "scheme": '"cftp"'}, "rb", "nothing to recycle"),
    ({**WALK, "scheme": '"cftp"'}, "cv", "nothing to recycle"),
    ({"scheme": '"metropolis"'}, "cv", "stops at"),
    ({**WALK, "chain": '"ising(8, 8, 0.2)"', "h": ["energy"]}, "rb", "couplings"),
    (DAMPED, "iar", "plain accept-reject"), (WALK, "mis", "plain accept-reject"),
    (THINNING, "iar", "stops at"), ({"scheme": '"metropolis"'}, "snis", "stops at"),
])
def test_an_estimator_that_is_not_valid_is_refused(keys, estimator, reason):
    refused("run", suite(**keys, estimators=[estimator]),
            says=[f"{estimator} is not valid", reason])
    assert estimator not in [row["estimator"] for row in results(8, **keys)]


def test_other_refusals():
    refused("run", suite(**{**WALK, "steps": '"double"'}), says='did you mean "doubling"')
    refused("run", suite(**{**WALK, "steps": 2.5}), says="whole number")
    refused("run", suite(**{**WALK, "target": '"normal()"'}), says='unknown key "target"')
    refused("run", suite(**{**THINNING, "window": [3, 1]}), says="window")
    refused("run", suite(**{**THINNING, "intensity": '"sin(x)"'}), says="negative at x = 3.")
    refused("run", suite(**{**THINNING, "intensity": '"1/sqrt(x)"'}), code=3, says="bounded")
    refused("run", suite(**THINNING, bound=10), code=3, says="the intensity reaches 11")
    refused("run", suite(scheme='"metropolis"', proposal='"uniform(-2, 2)"'), code=3,
            says="never draws")


def test_a_chain_is_not_told_to_leave_its_proposal_out():
    said = refused("run", suite(scheme='"metropolis"', proposal='"uniform()"'), code=3,
                   says="would work")
    assert "leave the proposal out" not in said
