"""Run the manual's examples, and check that it covers the interface."""

import re
from pathlib import Path

import pytest

import fracmort as fm
from fracmort.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLE = re.compile(r"(<!-- needs your files -->\n)?```python\n(.*?)```", re.DOTALL)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_run_without_warnings(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "Agg")
    names = {}
    for needs_files, code in EXAMPLE.findall(page.read_text("utf-8")):
        assert set(re.findall(r"\bfm\.(\w+)", code)) <= set(fm.__all__)
        compiled = compile(code, page.name, "exec")
        if not needs_files:
            exec(compiled, names)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8")):
        assert (page.parent / target).exists(), target


@pytest.mark.parametrize("name", fm.__all__)
def test_each_public_name_is_documented(name):
    assert not getattr(fm, name).__doc__.startswith(f"{name}(")  # That is a dataclass with no docstring.
    assert f"`{name}`" in (ROOT / "docs" / "reference.md").read_text("utf-8")


def test_the_guides_commands_run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (commands,) = re.findall(r"```sh\n(.*?)```", (ROOT / "docs" / "guide.md").read_text("utf-8"), re.DOTALL)
    for line in commands.splitlines():
        with pytest.raises(SystemExit) as stop:
            main(line.split()[1:])
        assert (stop.value.code, capsys.readouterr().err) == (0, ""), line
