"""Where Shoka keeps a user's files."""

from pathlib import Path

from platformdirs import PlatformDirs

_FOLDERS = PlatformDirs("shoka", appauthor=False)


def default_library() -> Path:
    return _FOLDERS.user_data_path / "library.db"


def demo_library() -> Path:
    return _FOLDERS.user_data_path / "demo.db"


def preferences_file() -> Path:
    return _FOLDERS.user_config_path / "preferences.json"


def log_file() -> Path:
    return _FOLDERS.user_log_path / "faults.log"
