"""The report, as text and in headless Chromium. Its tests in a browser skip where there is none."""

import base64
import hashlib
import re
import shutil
import subprocess
from dataclasses import replace
from html.parser import HTMLParser
from pathlib import Path

import polars as pl
import pytest

import fracmort as fm

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::fracmort.FracmortWarning")]
MARKUP = "<img src=x onerror=\"document.title='ran'\"><script>document.title='ran'</script>{{ 7 * 7 }}"
CURVE, FEW = fm.FlatCurve(0.02), {"scenarios": 2000}


class Page(HTMLParser):
    """A page's tags, its text, and its tables' rows."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.text, self.rows, self._in_cell = [], "", [], False
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))
        if tag == "tr":
            self.rows.append([])
        if tag in ("td", "th"):
            self.rows[-1].append("")
            self._in_cell = True

    def handle_endtag(self, tag):
        self._in_cell &= tag not in ("td", "th")

    def handle_data(self, data):
        self.text += data
        if self._in_cell:
            self.rows[-1][-1] += data

    def figures(self, label):
        cells = next(row for row in self.rows if row[0] == label)[1:]
        return [
            float(cell.split()[0].replace(",", "").replace("\N{MINUS SIGN}", "-").strip("%")) for cell in cells if cell
        ]


@pytest.fixture(scope="module")
def basis():
    tables = {sex: fm.synthetic_life_table(sex=sex) for sex in ("male", "female")}
    made = fm.estimate_basis(tables, year=2019, ages=[65, 66, 70]).risk_neutral(gamma=-0.2)
    made = fm.backtest(tables["male"], horizon=1, years=[2000, 2001]).attached_to(made)
    return replace(made, provenance=made.provenance | {"notes": [MARKUP]})


@pytest.fixture(scope="module")
def report(basis, tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    rows = [
        {"id": MARKUP, "sex": "M", "age": 65.5, "amount": 2e9, "section": MARKUP + "x" * 300, "frequency": 12},
        {"id": "B", "sex": "F", "age": 70, "amount": 1e7, "section": "staff", MARKUP: "1"},
        {"id": "C", "sex": "F", "age": 200, "amount": 1e7},
        {"id": "H", "sex": "M", "age": 65, "amount": 5e6, "product": "bond", "term": 20},
    ]
    book = folder / "b&amp;.csv"
    pl.DataFrame(rows, infer_schema_length=None).write_csv(book)
    options = {"title": MARKUP, "by": "section", "level_error": 0.05, "bad_rows": "skip"}
    risk = fm.write_report(book, basis, CURVE, folder / "report.html", **options, **FEW)
    return folder / "report.html", book, risk


def test_its_figures_are_those_of_the_functions(basis, report):
    path, book, risk = report
    page = Page(path.read_text("utf-8"))
    assert risk == fm.book_risk(book, basis, CURVE, lives=True, by="section", level_error=0.05, bad_rows="skip", **FEW)
    values = fm.value_book(book, basis, CURVE, sensitivities=["rate", "gamma"], cash_flows=True, bad_rows="mark")[:2]
    expected = {
        "Best estimate": risk.best_estimate,
        "Capital: the 99.5% loss over one year": risk.one_year.value_at_risk().value,
        "Risk margin, for longevity alone": fm.risk_margin(book, basis, CURVE, bad_rows="skip").value,
        "Discount rates 0.1 points lower": -0.001 * values["d_rate"].sum(),
        "Price of Brownian risk (gamma) 0.1 lower": -0.1 * values["d_gamma"].sum(),
        "2020": values["cash_flow_1"].sum(),
        "2025 to 2029": values.select(f"cash_flow_{year}" for year in range(6, 11)).to_numpy().sum(),
        "Standard formula: 20% lower mortality": risk.unhedged.longevity_shock,
        "Individual lives": risk.one_year.breakdown()["lives"]["alone"].value,
        "Their value": risk.unhedged.value - risk.value,
    }
    for label, figure in expected.items():
        assert page.figures(label)[0] == pytest.approx(figure, abs=0.51), label  # They are shown whole.
    assert ["book", book.name, hashlib.sha256(book.read_bytes()).hexdigest()] in page.rows
    for words in ("2019-12-31", "in no figure: 1", "row 4: a bad row is left out", "are not used", "2000-2001"):
        assert words in page.text
    assert page.text.count("a bad row is left out") == 1


def test_it_holds_all_that_it_shows_and_users_text_stays_text(report):
    page = Page(report[0].read_text("utf-8"))
    addresses = [value for _, attributes in page.tags for name, value in attributes.items() if name in ("src", "href")]
    assert len(addresses) == 3 and all(each.startswith("data:image/svg+xml;base64,") for each in addresses)
    assert not any(re.search(rb"<script|href=\"[^#]", base64.b64decode(each.split(",")[1])) for each in addresses)
    assert not {"script", "link", "iframe"} & {tag for tag, _ in page.tags}
    assert page.text.count(MARKUP) >= 5


def chromium(folder, *words):
    if not (program := shutil.which("chromium") or shutil.which("google-chrome")):
        pytest.skip("it needs Chromium")
    offline = "--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"
    line = [
        program,
        "--headless",
        "--no-sandbox",
        "--disable-gpu",
        *offline,
        f"--user-data-dir={folder}/profile",
        *words,
    ]
    return subprocess.run(line, capture_output=True, check=True, timeout=300, encoding="utf-8").stdout


def test_a_browser_draws_every_picture_within_the_width_of_a_page(report, tmp_path):
    probe = """<script>onload = () => { document.body.dataset.found = [
        [...document.images].filter(each => each.naturalWidth > 0).length,
        Math.max(...[...document.querySelectorAll('body *')].map(each => each.getBoundingClientRect().right))
            <= document.body.getBoundingClientRect().right, document.title == 'ran'] }</script>"""
    # Without its policy, so that the probe may run, and so would any script that had slipped in.
    html = re.sub("<meta http-equiv.*", "", report[0].read_text("utf-8"))
    (tmp_path / "probed.html").write_text(html + probe, "utf-8")
    assert 'data-found="3,true,false"' in chromium(tmp_path, "--dump-dom", (tmp_path / "probed.html").as_uri())


def test_it_prints_on_a_few_pages_of_a4(report, tmp_path):
    chromium(tmp_path, f"--print-to-pdf={tmp_path}/report.pdf", report[0].as_uri())
    sizes = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", (tmp_path / "report.pdf").read_bytes())
    assert 4 <= len(sizes) <= 10
    assert all((float(width), float(height)) == pytest.approx((595, 842), abs=1) for width, height in sizes)


@pytest.mark.parametrize("row", [{"product": "bond", "term": 5}, {"amount": 0.0}, {"amount": -1.0}, {"term": 1}])
def test_a_book_with_little_in_it_has_a_report(basis, tmp_path, row):
    fm.write_report(pl.DataFrame([{"sex": "F", "age": 70} | row]), basis, CURVE, tmp_path / "r.html", **FEW)
    text = Page((tmp_path / "r.html").read_text("utf-8")).text
    assert "a frame in memory" in text and not re.search(r"\b(nan|inf)\b", text)


def test_a_failure_leaves_the_earlier_report(basis, report, tmp_path):
    earlier = tmp_path / "r.html"
    earlier.write_text("earlier")
    with pytest.raises(fm.BadRowsError):
        fm.write_report(report[1], basis, CURVE, earlier, **FEW)
    with pytest.raises(fm.InputError, match="input"):
        fm.write_report(report[1], basis, CURVE, earlier, sources={"notes": earlier}, **FEW)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


def test_the_command_names_its_files_and_keeps_the_warnings_of_its_options(basis, tmp_path, monkeypatch, run):
    monkeypatch.chdir(tmp_path)
    basis.save("basis.json")
    Path("book.csv").write_text("sex,age,amount\nM,65,1000\n")
    line = "report book.csv --basis basis.json --curve 0.9 --scenarios 2000 --regime uk -o r.html"
    code, printed, _ = run(line)
    page = Page(Path("r.html").read_text("utf-8"))
    assert code == 0 and "of which lives" in printed
    assert ["basis", "basis.json", hashlib.sha256(Path("basis.json").read_bytes()).hexdigest()] in page.rows
    assert "--curve 0.9 is a rate of 90%" in page.text and "a cost of capital of 4%" in page.text
