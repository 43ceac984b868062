"""`fracmort basis`: estimate a valuation basis from life tables."""

from pathlib import Path
from typing import Annotated

import typer

from .._errors import InputError
from .._storage import refuse_overwrite
from ..basis import estimate_basis
from ..basis._risk_options import ELASTICITY
from ._population_options import (
    AllExposures,
    Elasticity,
    Exclude,
    Files,
    KeepEpidemics,
    RiskScale,
    Sexes,
    by_sex,
    path_of,
    read_tables,
    whole_ranges,
)
from ._table_options import ByBirth, Columns, Quantity, Sheet, Where, selection


def command(
    files: Files,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="Save the basis as JSON.")] = None,
    sex: Sexes = None,
    year: Annotated[int | None, typer.Option(help="The last year of data to see. Default: the last there is.")] = None,
    ages: Annotated[str | None, typer.Option(help="The cohorts to build, as in 55-100. Default: 20-110.")] = None,
    exclude: Exclude = None,
    best_estimate: Annotated[
        list[str] | None, typer.Option(help="Your own projected table, as FILE or male=FILE. May be repeated.")
    ] = None,
    best_estimate_quantity: Annotated[
        str | None, typer.Option(help="qx or mx: what --quantity is for the observed tables.")
    ] = None,
    hurst: Annotated[float | None, typer.Option(help="Hold H at this value; 0.5 is no long memory.")] = None,
    elasticity: Elasticity = ELASTICITY,
    keep_epidemics: KeepEpidemics = False,
    risk_scale: RiskScale = 1,
    gamma: Annotated[float, typer.Option(help="The price of Brownian risk to store. Below 0 annuities cost more.")] = 0,
    theta: Annotated[float, typer.Option(help="The price of jump risk to store. Below 0 annuities cost more.")] = 0,
    quantity: Quantity = None,
    exposures: AllExposures = None,
    column: Columns = None,
    where: Where = None,
    sheet: Sheet = None,
    by_birth: ByBirth = None,
) -> None:
    """Estimate a valuation basis: a best estimate and its risk for each sex and age."""
    if output:
        refuse_overwrite(output, [*map(path_of, [*files, *(best_estimate or ())]), *(exposures or ())])
    if best_estimate_quantity and not best_estimate:
        raise InputError("--best-estimate-quantity describes the file of --best-estimate; give that, or leave it out")
    observed = read_tables(
        files, sex, exposures, quantity=quantity, sheet=sheet, by_birth=by_birth, **selection(column, where)
    )
    try:
        own = read_tables(best_estimate or (), sex, None, quantity=best_estimate_quantity)
    except InputError as error:
        raise InputError(str(error).replace("--quantity", "--best-estimate-quantity")) from None
    basis = estimate_basis(
        by_sex(observed),
        year=year,
        ages=None if ages is None else whole_ranges("--ages", ages),
        best_estimate=by_sex(own) or None,
        exclude=whole_ranges("--exclude", exclude) if exclude else (),
        hurst=hurst,
        elasticity=elasticity,
        keep_epidemics=keep_epidemics,
        risk_scale=risk_scale,
    ).risk_neutral(gamma=gamma, theta=theta)
    print(basis)
    if output:
        basis.save(output)
    print(f"\nSaved to {output}" if output else "\nNot saved: give -o FILE to keep it")
