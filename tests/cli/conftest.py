import pytest

pytest.register_assert_rewrite("driver")


def pytest_configure(config):
    config.addinivalue_line("markers", "long: run only by tests/run -C long, as in CI")


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
