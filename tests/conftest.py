import os
import shutil
from datetime import datetime
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from shoka.app.cli import main
from shoka.app.demo.build import build_demo
from shoka.data import Library, set_language
from shoka.data.library import check_library
from tests.support import LONG, Clock, Desk

settings.register_profile(
    "quick", max_examples=60, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck)
)
settings.register_profile("long", settings.get_profile("quick"), max_examples=3000, derandomize=False)
settings.load_profile("long" if LONG else "quick")


@pytest.fixture(autouse=True)
def private_home(tmp_path, monkeypatch):
    for name in ("XDG_DATA_HOME", "XDG_CONFIG_HOME", "XDG_STATE_HOME", "HOME"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    for name in ("SHOKA_DB", "SHOKA_OPERATOR", "SHOKA_PASSWORD", "SHOKA_FILES"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr("shoka.screens.toolkit.slow_reading.PATIENCE_SECONDS", 600)
    monkeypatch.chdir(tmp_path)
    yield
    set_language("en")


@pytest.fixture
def shared():
    if not os.environ.get("SHOKA_SHARED"):
        pytest.skip("SHOKA_SHARED does not name the folder of outside samples")
    return Path(os.environ["SHOKA_SHARED"])


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture(scope="session")
def empty_file(tmp_path_factory):
    """Copying one is far quicker than running the migrations for each test."""
    path = tmp_path_factory.mktemp("empty") / "empty.db"
    Library.create(path, clock=Clock(), operator="desk1", member_id="FA000001").close()
    return path


@pytest.fixture
def library(empty_file, tmp_path, clock, request):
    """Whatever a test does through Shoka, the library must pass its check afterwards."""
    with Library.open(shutil.copy(empty_file, tmp_path / "test.db"), clock=clock, operator="desk1") as made:
        yield made
        if not request.node.get_closest_marker("leaves_damage"):
            assert check_library(made.desks.store) == []


@pytest.fixture
def desks(library):
    return library.desks


@pytest.fixture
def desk(library, clock, tmp_path):
    return Desk(library.path, library, clock, tmp_path)


@pytest.fixture(scope="session")
def demo_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("demo") / "demo.db"
    build_demo(path, datetime(2026, 7, 21, 9))
    return path


@pytest.fixture
def demo(demo_file, tmp_path, clock):
    path = tmp_path / "demo.db"
    path.write_bytes(demo_file.read_bytes())
    with Library.open(path, clock=clock, operator="desk1") as opened:
        yield opened


@pytest.fixture
def demo_desk(demo, clock, tmp_path):
    return Desk(demo.path, demo, clock, tmp_path)


@pytest.fixture
def shoka(capfd):
    """Run the command line, and return its status, output and messages."""

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return status, *capfd.readouterr()

    return run
