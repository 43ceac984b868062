"""Seeded property tests: any dialect reads the same, and damage raises nothing but `InputError`."""

import contextlib
import io
import random
import zipfile

import numpy as np
import polars as pl
import pytest

import fracmort as fm
from data.samples import grid, hmd, long, long_by_sex, transposed, wide, xtbml
from fracmort.data.layout import _tables, _xtbml
from fracmort.tabular.formats import _decoding, _delimited, _source, _xlsx

ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
TITLES = ["Données synthétiques", "Table 3: by age and year, 2000 to 2003", "Ages 60 to 65; years 2000, 2001"]
FOOTNOTES = ["Source: synthetic, 2024", "1 Provisional figures", "© nobody; 2024"]


def in_dialect(rows, rng, titles=TITLES):
    separator, mark = rng.choice(",;\t| "), rng.choice(".,")
    quote_all, pad = rng.random() < 0.3, " " * (rng.random() < 0.3)
    case, spell = rng.choice([str.upper, str.title, str]), rng.choice([str.title, str.upper, lambda word: word[0]])
    margin = [""] * rng.randrange(2) * (separator != " ")

    def show(cell):
        text = str(cell).replace(".", mark) if isinstance(cell, float) else str(cell)
        text = spell(text) if text in ("male", "female") else case(text)
        return f'"{text}"' if quote_all or (separator in text and separator != " ") else pad + text + pad

    lines = [separator.join(map(show, margin + row + margin)) for row in rows]
    for _ in range(rng.randrange(3)):
        lines.insert(rng.randrange(len(lines) + 1), rng.choice(["", separator * (len(rows[0]) - 1)]))
    lines = rng.sample(titles, rng.randrange(3)) + lines + rng.sample(FOOTNOTES, rng.randrange(3))
    end = rng.choice(["\n", "\r\n", "\r"])
    return (end.join(lines) + rng.choice(["", end])).encode(rng.choice(ENCODINGS))


@pytest.mark.parametrize("layout", [long, long_by_sex, wide, transposed])
@pytest.mark.slow
def test_any_dialect_gives_the_same_table(save, layout):
    for seed in range(100):
        table = fm.read_life_table(save(in_dialect(layout(), random.Random(seed))), sex="male", quantity="qx")
        np.testing.assert_array_equal(table.probabilities, grid(), err_msg=f"seed {seed}")
        assert (table.years[0], table.ages[0]) == (2000, 60)


def test_the_end_of_file_mark_of_dos_is_no_part_of_the_last_cell(save):
    curve = fm.read_curve(save(b"maturity,discount factor\r\n1,0.98\r\n2,0.95\x1a"))
    assert curve.discount(2.0) == pytest.approx(0.95, rel=1e-14)


def test_any_dialect_gives_the_same_curve(save):
    rows = [["maturity", "zero_rate"], [0.5, 0.021], [1, -0.002], [2, 0.025], [10, 0.03125]]
    expected = fm.ZeroCurve(*zip(*rows[1:], strict=True), compounding="annual")
    for seed in range(200):
        path = save(in_dialect(rows, random.Random(seed), ["Courbe synthétique", "Rates by maturity, 31 May 2024"]))
        assert fm.read_curve(path, compounding="annual") == expected, seed


def mangled(raw, rng):
    raw = bytearray(raw)
    for _ in range(rng.randint(1, 4)):
        at, length = rng.randrange(len(raw) + 1), rng.choice([0, 1, 1, 5, 40, 10_000])
        pieces = [b"", rng.randbytes(2), raw[rng.randrange(len(raw) + 1) :][:30], b"1e999", b"9" * 400, b"\n"]
        raw[at : at + length] = rng.choice([*pieces, *(bytes([c]) for c in b'",;-+.%<0 ')])
    return bytes(raw)


def repacked(path, change):
    packed = io.BytesIO()
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(name, old.read(name)))
    return packed.getvalue()


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.slow
def test_mangled_files_raise_only_input_error(save, tmp_path, seed):
    rng = random.Random(seed)
    pl.DataFrame(long()[1:], schema=long()[0], orient="row").write_parquet(tmp_path / "parquet")
    curves = ["term,spot (%)\n6M,2.1\n1Y,2.2\n5Y,2.5\n", "years,1,2,3\ndiscount,0.98,0.96,0.93\n"]
    book = save({"M": wide()}, "book")
    contents = [hmd(), long_by_sex(), wide(), transposed(), xtbml(), *curves]
    samples = [save(content).read_bytes() for content in contents] + [
        (tmp_path / "parquet").read_bytes(),
        book.read_bytes(),
    ]
    tables = curves = 0
    for _ in range(25):
        inside = repacked(book, lambda name, xml: mangled(xml, rng) if "sheet1" in name else xml)
        for raw in (inside, *(mangled(sample, rng) for sample in samples)):
            with contextlib.suppress(fm.InputError):
                assert np.nanmax(fm.read_life_table(save(raw), sex="male", quantity="qx").probabilities) <= 1
                tables += 1
            for options in ({"compounding": "annual"}, {}):
                with contextlib.suppress(fm.InputError, fm.FracmortWarning):
                    assert 0 < fm.read_curve(save(raw), **options).discount(1.0) < 2
                    curves += 1
    assert tables and curves  # Some damage is harmless, so not all may be refused.


def test_the_head_of_a_file_gives_its_dialect_and_header():
    raw = ("Société\nid;sex;amount\n" + '1;"F";1000,5\n' * 50).encode("utf-16")
    for size in range(201, 231):
        text, encoding = _decoding.decode("book", raw[:size], whole=False)
        sheet = _delimited.text_sheet("book", text, encoding, whole=False)
        assert (sheet.encoding, sheet.separator) == ("utf-16-le", ";")
        assert (sheet.rows[1], sheet.rows[-1]) == (["id", "sex", "amount"], ["1", "F", "1000,5"])


def test_a_file_over_the_size_limit_is_refused_unread(tmp_path):
    with (tmp_path / "large").open("wb") as file:
        file.truncate(_source.MAX_FILE_BYTES + 1)
    with pytest.raises(fm.InputError, match="limit of 64 MB"):
        fm.read_life_table(tmp_path / "large")


@pytest.mark.parametrize(
    "content",
    [
        "\n" * 10 + "a\n" * _delimited.MAX_LINES,
        "1," * 20_000,
        "1" * 2_000_000,
        "year,age,qx\n2000,60,0.01\n" * (_tables.MAX_TABLES + 1),
        "<XTbML>" + "<a>" * _xtbml.MAX_DEPTH,
    ],
    ids=["lines", "columns", "line length", "tables", "depth"],
)
def test_limits_of_text(save, content):
    with pytest.raises(fm.InputError, match="the limit of"):
        fm.read_life_table(save(content))


def test_xml_entities_are_not_expanded(save):
    text = xtbml(name="&sex;").replace("<XTbML>", '<!DOCTYPE XTbML [<!ENTITY sex "Male">]><XTbML>')
    with pytest.raises(fm.InputError, match="not expanded"):
        fm.read_life_table(save(text))


def test_limits_of_workbooks(save, monkeypatch):
    book = save({"M": wide()}, "book")
    far = repacked(book, lambda _, xml: xml.replace(b'r="E7"', b'r="XFD1048576"'))
    with pytest.raises(fm.InputError, match="1,048,576 rows and 16,384 columns"):
        fm.read_life_table(save(far))
    monkeypatch.setattr(_xlsx, "MAX_UNPACKED_BYTES", 100_000)
    for content in (repacked(book, lambda _, xml: xml + b" " * 50_000), {"M": [["a" * 30_000] * 10]}):
        with pytest.raises(fm.InputError, match="unpacks to more"):
            fm.read_life_table(save(content))
