"""Every config key with its type, default and meaning. The JSON schema is made from this."""

import codecs
from typing import Annotated, Any, Literal, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from rainatlas.core.durations import Duration

T = TypeVar("T")


def _listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def _distinct(values: list[Any]) -> list[Any]:
    return list(dict.fromkeys(values))


Many = Annotated[list[T], BeforeValidator(_listed), AfterValidator(_distinct)]
DurationText = Annotated[str, AfterValidator(lambda text: str(Duration.parse(text)))]
ReturnPeriod = Annotated[float, Field(gt=1, le=1e6)]
Distribution = Literal["gumbel", "ln2", "gev", "kappa", "glo", "gpa", "ln3", "pe3", "lp3", "gamma"]
EstimatorName = Literal["lmoments", "moments", "mle"]
Variable = Literal["rainfall", "discharge"]


def _codec(name: str) -> str:
    try:
        b"x".decode(name, "ignore")
    except LookupError:
        raise ValueError(f"'{name}' is not an encoding. Try cp1252 or cp850.") from None
    return codecs.lookup(name).name


class Settings(BaseModel):
    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        use_attribute_docstrings=True,
        coerce_numbers_to_str=True,
        allow_inf_nan=False,
        defer_build=True,
    )


class InputSettings(Settings):
    """What to assume where a user's own table is ambiguous. Agency formats need none of it."""

    column: Many[str] = []
    """The header of the column of values. With several, each is a gauge."""
    date_order: Literal["dmy", "mdy"] | None = None
    """Whether 01/02/2020 starts with the day or the month, where no date shows it."""
    decimal: Literal["point", "comma"] | None = None
    """The decimal mark, where 1.234 could be either of two numbers."""
    units: Literal["mm", "in"] | None = None
    """The unit of rain where the header names none. Unset means mm."""
    duration: DurationText | None = None
    """The duration of a single column of annual maxima. Unset means the header's, or 1d."""
    encoding: Annotated[str, AfterValidator(_codec)] | None = None
    """The code page of files that are not Unicode. Unset means that it is detected."""
    unlisted: Literal["missing", "dry"] = "missing"
    """What a day or step with no row means. Say dry for a table that lists only the rain."""
    strict: bool = False
    """Stop at a file or gauge that cannot be read, rather than list it and go on."""


class MaximaSettings(Settings):
    """How annual maxima are taken and screened."""

    year_start_month: int = Field(1, ge=1, le=12)
    """The month in which a year starts. A year is named after the calendar year of its start."""
    min_years: int = Field(10, ge=5)
    """The usable years that a gauge needs."""
    min_days: int = Field(330, ge=0, le=365)
    """The days with readings, out of 365, that make a year complete."""
    keep_top_share: float = Field(0.2, ge=0, le=1)
    """An incomplete year is kept if its maximum ranks in this top share of the gauge's years."""
    screen: bool = True
    """Screen out impossible values and gaps entered as zero."""


class FitSettings(Settings):
    """The candidates that are fitted at each gauge."""

    distributions: Many[Distribution] = Field(["gumbel", "ln2", "gev", "kappa"], min_length=1)
    """The distributions."""
    estimators: Many[EstimatorName] = Field(["lmoments"], min_length=1)
    """The estimators. Each is used with the distributions that offer it."""


class GofSettings(Settings):
    """The tests of goodness of fit and of trend."""

    significance: float = Field(0.05, gt=0, lt=1)
    """The level of the tests, and the false-discovery rate of the trend tests."""
    replicates: int = Field(999, ge=19, le=99_999)
    """The refitted samples behind each p-value."""


class DesignSettings(Settings):
    """What design.csv holds."""

    method: Literal["recommended", "best_fit"] | Distribution = "recommended"
    """The pooled estimate, each gauge's best fit by AD, or one distribution at each gauge."""
    estimator: EstimatorName = "lmoments"
    """The estimator, where the method is a distribution."""


class RegionSettings(Settings):
    """The regions of the Hosking-Wallis analysis. By default they are found by clustering."""

    column: str | None = None
    """The column that names them: of the polygons if given, or else of the station table."""
    polygons: str | None = None
    """A file of polygons, in any format that geopandas reads."""
    count: int | None = Field(None, ge=1)
    """The number of clusters. Unset gives about 20 gauges each."""


class GridSettings(Settings):
    """The grids between the gauges."""

    cell_km: float | None = Field(None, gt=0)
    """Unset gives about 16,000 cells."""
    max_distance_km: float | None = Field(None, gt=0)
    """Cells further from any gauge are masked. Unset is four spacings, from 50 to 150 km."""


class Override(Settings):
    """A user's decisions on one gauge, which overrule the screening."""

    use: bool | None = None
    """false leaves the gauge out. true keeps it although it is short or flagged."""
    include_years: Many[int] = []
    """Years to use whatever the screening says."""
    exclude_years: Many[int] = []
    """Years to leave out."""
    reason: str = ""
    """Why, for the result tables."""


class Config(Settings):
    """A rainatlas study. Paths are relative to the config file."""

    records: Many[str] = Field(min_length=1)
    """A file, folder, glob or zip of gauge records, or a list of them."""
    stations: str | None = None
    """A table of names and coordinates, where the records lack them."""
    boundary: str | None = None
    """The region's outline, in any format that geopandas reads."""
    variable: Variable = "rainfall"
    """What the study is of. Records of the other kind are listed and skipped."""
    synthetic: bool = False
    """Label every output as synthetic. The demo's files are recognised without it."""
    return_periods: Annotated[Many[ReturnPeriod], AfterValidator(sorted)] = Field(
        [2, 5, 10, 20, 25, 50, 100, 200, 500, 1000], min_length=1, validate_default=True
    )
    """In years."""
    input: InputSettings = Field(default_factory=InputSettings)
    maxima: MaximaSettings = Field(default_factory=MaximaSettings)
    fit: FitSettings = Field(default_factory=FitSettings)
    gof: GofSettings = Field(default_factory=GofSettings)
    design: DesignSettings = Field(default_factory=DesignSettings)
    regions: RegionSettings = Field(default_factory=RegionSettings)
    grid: GridSettings = Field(default_factory=GridSettings)
    overrides: dict[str, Override] = {}
    """Decisions by gauge, keyed by station id."""
    shards: Annotated[int, Field(ge=1, le=9999)] | Literal["per-station"] = 4
    """The jobs that each per-gauge step is split into. It changes no result."""
    seed: int = Field(0, ge=0)
    """The seed of all random numbers."""
