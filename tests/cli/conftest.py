import pytest

pytest.register_assert_rewrite("driver")


def pytest_configure(config):
    config.addinivalue_line("markers", "long: left to .ci/run, which runs ctest's label long")


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
