import os

import pytest

from installers import launch


@pytest.fixture
def commands(tmp_path, monkeypatch):
    """What the launcher would run in a scratch checkout. Everything works but sudo."""
    run = []
    for name, path in {"ROOT": "", "ENVIRONMENT": ".venv", "PYTHON": "python", "STAMP": "stamp"}.items():
        monkeypatch.setattr(launch, name, tmp_path / path)
    (tmp_path / "python").touch()
    (tmp_path / "pyproject.toml").write_text("first", encoding="utf-8")

    def succeeds(*command, quietly=False):
        run.append(" ".join(map(str, command)))
        return command[0] != "sudo"

    monkeypatch.setattr(launch, "succeeds", succeeds)
    return run


def test_it_installs_only_when_something_has_changed(commands, tmp_path):
    def installs(with_tests):
        commands.clear()
        launch.install(with_tests=with_tests)
        return [command.endswith("[dev]") for command in commands if "pip install" in command]

    assert [installs(False), installs(False)] == [[False], []]
    assert [installs(True), installs(True), installs(False)] == [[True], [], []]
    (tmp_path / "pyproject.toml").write_text("second", encoding="utf-8")
    assert installs(False) == [False]


def test_system_packages_are_installed_by_an_administrator_and_named_to_others(commands, monkeypatch, capsys):
    install = ["apt-get", "install", "-y", "libegl1"]
    monkeypatch.setattr(os, "geteuid", lambda: 1000, raising=False)
    assert not launch.install_system_packages(install)
    assert commands == ["sudo -n true"]
    assert "sudo apt-get install -y libegl1" in capsys.readouterr().err

    monkeypatch.setattr(os, "geteuid", lambda: 0)
    assert launch.install_system_packages(install)
    assert commands[-1].endswith("apt-get install -y libegl1")
