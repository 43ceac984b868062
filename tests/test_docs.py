"""Run the manual's examples in the demo's folder, and check that it covers the interface."""

import re
from pathlib import Path

import pytest

import fracmort as fm
from fracmort.studies._demo_files import write_scheme

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLE = re.compile(r"(<!-- needs your files -->\n)?```(python|sh|console)\n(.*?)```", re.DOTALL)
REFERENCE = (ROOT / "docs" / "reference.md").read_text("utf-8")
COMMANDS = [path.stem.replace("_", "-") for path in (ROOT / "python" / "fracmort" / "cli").glob("[!_]*.py")]

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def command_lines(code):
    return [line.partition("#")[0].split()[1:] for line in code.replace("\\\n", "").splitlines()]


@pytest.mark.parametrize("page", PAGES[1:], ids=lambda page: page.name)  # The demo's test runs the README's.
def test_the_examples_run_without_warnings(page, run, tmp_path, monkeypatch):
    monkeypatch.chdir(write_scheme(tmp_path))
    names = {}
    for needs_files, language, code in EXAMPLE.findall(page.read_text("utf-8")):
        if language == "python":
            assert set(re.findall(r"\bfm\.(\w+)", code)) <= set(fm.__all__)
            compiled = compile(code, page.name, "exec")
            if not needs_files:
                exec(compiled, names)
        elif language == "sh":
            for words in command_lines(code):
                status, _, errors = run(words)
                assert (status, errors) == (0, ""), words
        else:
            for name, *words in command_lines(code):
                assert {word for word in words if word.startswith("--")} <= set(run([name, "--help"])[1].split())


def test_every_option_that_is_mentioned_exists(run):
    helps = "".join(run([name, "--help"])[1] for name in COMMANDS)
    manual = "".join(
        page.read_text("utf-8") for page in PAGES if page.name not in ("contributing.md", "performance.md")
    )
    option = re.compile(r"(?<=[ `])--[a-z][a-z-]+")
    assert set(option.findall(manual)) - set(option.findall(helps)) == {"--build"}  # That is CMake's.


@each_page
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]


@each_page
def test_the_files_that_are_named_exist(page):
    files = [path.as_posix() for top in ("cpp", "python", "tests", "benchmarks") for path in (ROOT / top).rglob("*")]
    named = re.findall(r"`([\w/]+\.(?:py|pyi|[ch]pp))`", page.read_text("utf-8"))
    assert [name for name in named if not any(file.endswith(f"/{name}") for file in files)] == []


@pytest.mark.parametrize("name", fm.__all__)
def test_each_public_name_is_documented(name):
    assert not getattr(fm, name).__doc__.startswith(f"{name}(")  # That is a dataclass with no docstring.
    assert f"`{name}`" in REFERENCE


def test_each_command_is_documented():
    assert COMMANDS and [name for name in COMMANDS if f"`{name}`" not in REFERENCE] == []
