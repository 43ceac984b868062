import pytest
import xlsxwriter

# These run whole commands, the manual's examples or every public call.
SLOW_FILES = ("cli/*", "studies/*", "test_docs.py", "test_hardening*")


def pytest_collection_modifyitems(items):
    for item in items:
        if any(item.path.match(f"tests/{pattern}") for pattern in SLOW_FILES):
            item.add_marker(pytest.mark.slow)


@pytest.fixture
def run(capfd):
    """Run a command, given as a line or as words, and return its exit code, its output and its errors."""
    from fracmort.cli import main

    def command(line):
        with pytest.raises(SystemExit) as stop:
            main(line.split() if isinstance(line, str) else list(map(str, line)))
        return stop.value.code, *capfd.readouterr()

    return command


@pytest.fixture
def save(tmp_path):
    """Write text, bytes, rows (as CSV) or a dict of sheets (as a workbook), and return the path."""

    def write(content, name="table"):
        path = tmp_path / name
        if isinstance(content, dict):
            with xlsxwriter.Workbook(path) as book:
                for title, rows in content.items():
                    sheet = book.add_worksheet(title)
                    for i, row in enumerate(rows):
                        sheet.write_row(i, 0, row)
            return path
        if isinstance(content, list):
            content = "".join(",".join(map(str, row)) + "\n" for row in content)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write
