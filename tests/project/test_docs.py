"""The docs' examples run, their links lead somewhere, and the reference is current.

A page's blocks run in order in one folder: `python` as a program, `pycon` as a doctest, and `sh` in bash.
A block after the line `<!-- file: NAME -->` is written to that file.
"""

import os
import re
import shlex
import subprocess
import sys

import pytest

from tests.browser.driving import free_port, serving

from .copies import ROOT, run
from .python_reference import python_reference
from .reference import PAGE, PYTHON_PAGE, reference

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
BLOCK = re.compile(r"(?:<!-- file: (\S+) -->\s*)?^```(\w*)\n(.*?)^```", re.DOTALL | re.MULTILINE)
SERVES = re.compile(r"(shelflab( --.*)?|streamlit run app\.py.*)")
# These need a network. The tests run inside what they set up, and tests/browser/test_installed.py installs.
SETS_UP = re.compile(r"(python3?|py) -m venv |pip install |\.venv.Scripts.activate")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty folder, from which this checkout is the package and the command `shelflab`."""
    (tmp_path / "shelflab").symlink_to(ROOT)
    (tmp_path / "bin").mkdir()
    for name, module in (("shelflab", "shelflab.models.cli"), ("streamlit", "streamlit")):
        command = tmp_path / "bin" / name
        command.write_text(f'#!/bin/sh\nexec {shlex.quote(sys.executable)} -m {module} "$@"\n')
        command.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path / "bin"), prepend=os.pathsep)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    (tmp_path / "work").mkdir()
    return tmp_path / "work"


@every_page
def test_every_example_runs(page, folder):
    session = ""
    for name, language, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        if name:
            (folder / name).write_text(text, encoding="utf-8")
        elif language == "python":
            session += f"\n>>> with redirect_stdout(None): exec({text!r})\n\n"
        elif language == "pycon":
            session += text + "\n"
        elif language in ("sh", "bat"):
            session += "".join(_as_python(line, folder) for line in text.replace("\\\n", "").splitlines())
        else:
            assert language in ("text", "json", "csv", "nginx"), f"Say which language this is: {text}"
    start = ">>> from contextlib import redirect_stdout\n>>> import subprocess as _shell\n\n"
    (folder.parent / "session.txt").write_text(start + session, encoding="utf-8")
    flags = "-o", "ELLIPSIS", "-o", "NORMALIZE_WHITESPACE"
    run(sys.executable, "-X", "utf8", "-m", "doctest", *flags, folder.parent / "session.txt", cwd=folder)


def _as_python(line, folder):
    """A command as a step of the page's doctest. Those that never end or only set up are checked here."""
    line = re.sub(r"\s+# .*", "", line)
    if SETS_UP.match(line) or not line.strip() or line.startswith("#"):
        return ""
    if line.startswith("make "):
        run("make", "--dry-run", *shlex.split(line)[1:], cwd=ROOT)
        return ""
    if SERVES.fullmatch(line):
        _serve(line, folder)
        return ""
    return f">>> _ = _shell.run({line!r}, shell=True, check=True, stdout={subprocess.DEVNULL})\n\n"


def _serve(line, folder):
    """Start the dashboard as the line says, but on a free port of this computer alone. The last flag wins."""
    port, words = free_port(), shlex.split(line)
    if words[0] == "shelflab":
        words += ["--host", "127.0.0.1", "--port", str(port), "--no-browser"]
    else:
        words += ["--server.address=127.0.0.1", f"--server.port={port}", "--server.headless=true"]
    with serving(words, port, cwd=folder if words[0] == "shelflab" else ROOT) as server:
        assert server.poll() is None


@every_page
def test_every_link_leads_to_a_file(page):
    for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8")):
        assert (page.parent / target).exists(), target


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"({page.relative_to(ROOT).as_posix()})" not in readme] == []


def test_the_reference_of_inputs_is_current():
    assert PAGE.read_text(encoding="utf-8") == reference(), "Run `make reference`."


def test_the_python_reference_is_current():
    assert PYTHON_PAGE.read_text(encoding="utf-8") == python_reference(), "Run `make reference`."
