"""A synthetic standard table and scale, in the layouts that their publishers use."""

import csv
import io

import numpy as np

AGES, YEARS = range(50, 111), range(2013, 2021)


def q(age, sex="male", level=1):
    return 1.0 if age == AGES[-1] else round(level * {"male": 0.003, "female": 0.002}[sex] * 1.09 ** (age - 50), 6)


def rate(age, year=2013, sex="male"):
    return round({"male": 0.02, "female": 0.015}[sex] * (110 - age) / 60 - 0.001 * (year - 2013), 5)


def expected(cell=q, **options):
    return np.array([cell(age, **options) for age in AGES])


def by_age(*headings, cells=None, corner="age"):
    return [[corner, *headings], *([x, *(cell(x) for cell in cells or [q])] for x in AGES)]


def woman(age):
    return q(age, "female")


def part(description="Synthetic - Male", cell=q, second=None, labels=(), ages=AGES):
    """Return a table of the Society of Actuaries. With a `second` axis, `cell` takes its `labels` too."""
    values = {x: {y: cell(x, y) for y in labels} if second else cell(x) for x in ages}
    return description, {"Age": ages} | ({second: labels} if second else {}), values


def as_xtbml(*parts, content="Annuitant Mortality", name="Synthetic 2012", scaling=0):
    def ys(values):
        return "<Axis>" + "".join(f'<Y t="{t}">{v}</Y>' for t, v in values.items()) + "</Axis>"

    text = f"<XTbML><ContentClassification><ContentType>{content}</ContentType><TableName>{name}</TableName>"
    text += "</ContentClassification>"
    for description, axes, values in parts:
        text += f"<Table><MetaData><ScalingFactor>{scaling}</ScalingFactor>"
        text += f"<TableDescription>{description}</TableDescription>"
        for axis, labels in axes.items():
            text += f"<AxisDef><AxisName>{axis}</AxisName><MinScaleValue>{labels[0]}</MinScaleValue></AxisDef>"
        body = "".join(f'<Axis t="{x}">{ys(row)}</Axis>' for x, row in values.items()) if len(axes) > 1 else ys(values)
        text += f"</MetaData><Values>{body}</Values></Table>"
    return text + "</XTbML>"


def as_export(*parts, content="Annuitant Mortality", name="Synthetic 2012", scaling=0):
    rows = [["Table Name:", name], ["Table Identity:", 1], ["Content Type:", content]]
    for number, (description, axes, values) in enumerate(parts, 1):
        rows += [[], ["Table # ", number], ["Table Description:", description], ["Scaling Factor:", scaling]]
        spans = list(axes.values())
        fields = {"AxisName": axes, "MinScaleValue": [s[0] for s in spans], "MaxScaleValue": [s[-1] for s in spans]}
        rows += [[f"Row, Column (if applicable)->{field}:", *cells] for field, cells in fields.items()]
        rows += [[], ["Row\\Column", *(spans[1] if len(axes) > 1 else [1])]]
        rows += [[x, *(row.values() if len(axes) > 1 else [row])] for x, row in values.items()]
    csv.writer(text := io.StringIO()).writerows(rows)
    return text.getvalue()
