import os
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner
from filelock import FileLock
from hypothesis import settings

from rainatlas.cli import rainatlas
from tests import studies

settings.register_profile("quick", max_examples=40, derandomize=True, deadline=None, database=None)
settings.load_profile("quick")

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """Real records and reference values, which are kept beside the checkout."""
    if not SHARED.is_dir():
        reason = "../shared (real records and reference values) is not beside the checkout"
        if os.environ.get("CI") == "true":
            pytest.fail(reason)
        pytest.skip(reason)
    return SHARED


@pytest.fixture(scope="session")
def finished(tmp_path_factory):
    """A small synthetic study with every kind of output. Read it, and change only a copy."""
    base = tmp_path_factory.getbasetemp()
    study = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "finished"
    with FileLock(study.with_suffix(".lock")):
        if not study.exists():
            studies.lay_out_full(study)
            studies.run(study)
    return study


@pytest.fixture
def study(finished, tmp_path):
    """A copy of the finished study, dates and all."""
    return Path(shutil.copytree(finished, tmp_path / "study", symlinks=True))


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Runs a command in this process, from an empty folder, and checks how it ended."""
    monkeypatch.chdir(tmp_path)

    def invoke(*arguments, fails=False):
        result = CliRunner().invoke(rainatlas, list(map(str, arguments)), catch_exceptions=False)
        assert bool(result.exit_code) == fails, result.stderr
        return result

    return invoke
