import pytest

from driver import as_csv, predefined, rows_of, simd_paths, suite, write

# The scalar path is slow, so fewer replications are run where each is costly.
REPLICATIONS = {"student-cauchy": 9001, "estimators": 41, "real-posteriors": 41, "gamma": 3001}


def check_same_bytes(*command):
    expected = as_csv(*command, "--threads", 1)
    for threads in (2, 3, 16):
        assert as_csv(*command, "--threads", threads) == expected
    for path in simd_paths():
        assert as_csv(*command, env={"SALVAGE_SIMD": path}) == expected


@pytest.mark.parametrize("name", predefined())
def test_every_suite_on_any_threads_and_simd_path(name):
    check_same_bytes("run", name, "--replications", REPLICATIONS.get(name, 601))


def test_long_replications_on_any_threads_and_simd_path():
    check_same_bytes("run", suite("seed = 4\nreplications = 37", n=[500, 20000],
                                  h=["x", "exp(x)"], estimators=["ar", "iar", "snis", "cv"]))


def test_other_cells_functions_and_estimators_change_no_number():
    def numbers(text):
        rows = rows_of(as_csv("run", write("seed = 7\nreplications = 5000\n" + text)))
        return {(r["n"], r["h"], r["estimator"]): [r[k] for k in list(r)[list(r).index("truth"):]]
                for r in rows if r["experiment"] != "other"}

    few = numbers("""
        [[experiment]]
        target = "student_t(3)"
        proposal = "cauchy(0, 1)"
        n = [10, 700]
        estimators = ["iar"]
        h = ["x*x + x"]""")
    many = numbers("""
        [[experiment]]
        name = "other"
        target = "normal()"
        proposal = "laplace()"
        n = 10
        h = ["x"]
        [[experiment]]
        name = "renamed"
        params = { df = 3 }
        target = "student_t( df = df )"
        proposal = "cauchy()"
        n = [700, 3, 10]
        estimators = ["snis", "iar", "ar"]
        h = ["x^2", "x > 1", "1", "sin(x)", "x*x + x", "x"]""")
    assert len(few) == 2
    assert few == {key: many[key] for key in few}
