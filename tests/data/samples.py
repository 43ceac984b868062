"""One small synthetic population, laid out in the ways that publishers and users lay out theirs."""

import numpy as np

YEARS, AGES = range(2000, 2004), range(60, 66)
SEXES = ("female", "male", "total")


def value(year, age, sex="male"):
    return round({"female": 0.006, "male": 0.012, "total": 0.009}[sex] * 1.1 ** (age - 60) * 0.98 ** (year - 2000), 6)


def grid(sex="male"):
    return np.array([[value(year, age, sex) for age in AGES] for year in YEARS])


def long(name="qx", sex="male", factor=1):
    return [["year", "age", name]] + [[y, x, round(value(y, x, sex) * factor, 6)] for y in YEARS for x in AGES]


def long_by_sex(name="qx"):
    return [["sex", "year", "age", name]] + [[s, *row] for s in SEXES[:2] for row in long(sex=s)[1:]]


def wide(sex="male", corner="age"):
    return [[corner, *YEARS]] + [[x, *(value(y, x, sex) for y in YEARS)] for x in AGES]


def transposed(sex="male", corner="year"):
    return [list(row) for row in zip(*wide(sex, corner), strict=True)]


def hmd(title="Death rates (period 1x1)", cell=value, years=YEARS, ages=AGES):
    def text(year, age, sex):
        number = cell(year, age, sex)
        return "." if number is None else f"{number:.6f}"

    rows = [f"  {y}  {x:>8}" + "".join(f"{text(y, x, sex):>16}" for sex in SEXES) for y in years for x in ages]
    head = [f"Synthetia, Total Population, {title}, \tLast modified: 01 Jan 2020", ""] if title else []
    return "\n".join([*head, "  Year   Age   Female   Male   Total", *rows, ""])


def xtbml(name="Synthetic table - Male", content="Population Mortality", second="Year", cell=value):
    axes = "".join(f"<AxisDef><AxisName>{axis}</AxisName></AxisDef>" for axis in ("Age", second))
    values = "".join(
        f'<Axis t="{x}"><Axis>' + "".join(f'<Y t="{y}">{cell(y, x)}</Y>' for y in YEARS) + "</Axis></Axis>"
        for x in AGES
    )
    return (
        f'<?xml version="1.0" encoding="utf-8"?>\n<XTbML><ContentClassification><ContentType>{content}</ContentType>'
        f"<TableName>{name}</TableName></ContentClassification><Table><MetaData><ScalingFactor>0</ScalingFactor>"
        f"{axes}</MetaData><Values>{values}</Values></Table></XTbML>"
    )
