"""Every config key with its type, default and meaning. The JSON schema is made from this."""

import codecs
from datetime import date
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from rainatlas.core.durations import Duration
from rainatlas.core.ratios import resolve_ratios

T = TypeVar("T")


def _listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def _distinct(values: list[Any]) -> list[Any]:
    return list(dict.fromkeys(values))


Many = Annotated[list[T], BeforeValidator(_listed), AfterValidator(_distinct)]
DurationText = Annotated[str, AfterValidator(lambda text: str(Duration.parse(text)))]
ReturnPeriod = Annotated[float, Field(gt=1, le=1e6)]
Distribution = Literal["gumbel", "ln2", "gev", "kappa", "glo", "gpa", "ln3", "pe3", "lp3", "gamma"]
EstimatorName = Literal["lmoments", "lhmoments", "moments", "mle", "least_squares"]
Optimiser = Literal["marquardt", "de", "crs2", "powell", "multistart_powell", "newton", "grid"]
EquationForm = Literal[
    "power",
    "pfafstetter",
    "koutsoyiannis_gumbel",
    "koutsoyiannis_gev",
    "koutsoyiannis_exponential",
    "koutsoyiannis_pareto",
]
Positive = Annotated[float, Field(gt=0)]
Variable = Literal["rainfall", "discharge"]


def _codec(name: str) -> str:
    try:
        b"x".decode(name, "ignore")
    except LookupError:
        raise ValueError(f"'{name}' is not an encoding. Try cp1252 or cp850.") from None
    return codecs.lookup(name).name


def _sliding(text: str) -> str:
    if Duration.parse(text).fixed:
        raise ValueError(f"{text} counts daily readings. Write it in hours, such as 24h.")
    return text


def _ratios(value: Any) -> Any:
    if isinstance(value, dict):
        resolve_ratios(value)
    return value


def _slope(value: Any) -> Any:
    text = str(value).strip()
    slope = float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    if slope >= 1:
        raise ValueError(f"a slope of {text} m/m is a cliff. For per cent, write {text}%.")
    return slope


SlidingText = Annotated[DurationText, AfterValidator(_sliding)]


class Settings(BaseModel):
    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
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
    durations: Many[DurationText] = []
    """Sliding ones for recording gauges, and such as 2d for all. 1d is always taken. With no
    sliding one named, they are 5, 10, 15 and 30 min and 1, 2, 6, 12, 24, 48, 72 and 168 h."""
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
    step_correction: bool = True
    """Raise sliding maxima for the peak that a coarse step splits (Weiss 1964)."""


class DisaggregationSettings(Settings):
    """How durations shorter than a gauge's step are had."""

    ratios: Annotated[
        Literal["auto", "none", "dnos", "tocantins", "local"] | dict[str, float],
        AfterValidator(_ratios),
    ] = "auto"
    """auto is dnos, unless the gauges are outside Brazil. local derives ratios from the study's
    recording gauges. Your own are written as {24h/1d: 1.13, 1h/24h: 0.4}."""
    name: str = "user's"
    """What the results call your own ratios."""


class EquationSettings(Settings):
    """The IDF equation of each gauge."""

    form: EquationForm = "power"
    """power is i = a T^b / (t + c)^d."""
    objective: Literal["relative", "rmse", "depth", "log"] = "relative"
    """The errors whose squares are minimised. The papers use rmse."""
    optimiser: Optimiser = "marquardt"
    """marquardt is the fast one."""
    bounds: dict[str, tuple[float, float]] = {}
    """Limits by parameter, as {c: [5, 30]}. Unset, de takes those of Gomes and Vargas (2018)."""
    max_return_period: ReturnPeriod = 100
    """Rarer depths are left out of the fit, and of its valid range."""
    max_duration: SlidingText = "24h"
    """Longer durations are left out of the fit, and of its valid range."""

    @model_validator(mode="after")
    def _bounds_are_ordered(self) -> Self:
        if any(low >= high for low, high in self.bounds.values()):
            raise ValueError("each of its bounds must be [low, high].")
        return self


class PeakSettings(Settings):
    """Episodes and peaks over a threshold, at recording gauges."""

    dry_gap: SlidingText = "4h"
    """The time with no rain that ends an episode."""
    durations: Many[SlidingText] = Field(
        ["10min", "20min", "30min", "1h", "90min", "2h", "150min", "3h", "210min", "4h"],
        min_length=1,
    )
    """The phases of each episode. Those that a gauge's step does not divide are left out."""
    chomicz_share: Positive = 0.75
    """The threshold as a share of U0 = sqrt(minutes) mm, unless one of the next two is set."""
    threshold_mm: Positive | None = None
    """A fixed threshold, for every duration."""
    events_per_year: Positive | None = None
    """Set each duration's threshold so that this many peaks a year pass it."""
    distribution: Literal["gpa", "exponential"] = "gpa"
    """Of the excesses over the threshold."""
    return_periods: Annotated[Many[Positive], AfterValidator(sorted)] = [0.25, 0.5, 1, 2, 5, 10, 20]
    """In years between peaks, which may be under 1."""
    joint: SlidingText = "1h"
    """Where the formulas in two pieces meet."""
    optimiser: Optimiser = "marquardt"
    """For the formulas. The paper uses crs2."""

    @model_validator(mode="after")
    def _one_threshold(self) -> Self:
        if self.threshold_mm and self.events_per_year:
            raise ValueError("set threshold_mm or events_per_year, not both.")
        return self


class ObservedStorm(Settings):
    """A storm whose return period is wanted."""

    name: str = ""
    """For the table."""
    start: date
    """Its first day, as 2024-04-27."""
    end: date
    """Its last day."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.end < self.start:
            raise ValueError("its end is before its start.")
        return self


class Basin(Settings):
    """A basin for the SCS design flood."""

    name: str = "basin"
    """For the tables."""
    area_km2: Positive
    """The drainage area."""
    length_km: Positive
    """Of the main channel."""
    slope: Annotated[Positive, BeforeValidator(_slope)]
    """Of the main channel, as 0.01 or 1%."""
    curve_number: float = Field(gt=0, le=100)
    """For average antecedent moisture."""
    return_period: ReturnPeriod
    """In years."""
    station: str | None = None
    """The gauge whose design rainfall is used. Or give a latitude and longitude instead."""
    latitude: float | None = None
    """Of the basin's centre."""
    longitude: float | None = None
    """Of the basin's centre."""
    concentration: Literal["kirpich", "scs"] | Positive = "kirpich"
    """The formula for the time of concentration, or the time itself in minutes."""
    storm_min: Positive | None = None
    """The storm's length. Unset is 24 h, for which the curve number was made."""
    shape: Literal["alternating", "chicago", "uniform"] = "alternating"
    """Of the storm."""


class DetailSettings(Settings):
    """Gauges that get a folder of their own tables and figures, as `rainatlas idf` writes."""

    stations: Literal["recording", "all"] | Many[str] = Field(
        "recording", union_mode="left_to_right"
    )
    """The recording gauges, all gauges, or a list of ids."""
    posterior: bool = False
    """Add Differential Evolution and the MCMC posteriors of Gomes and Vargas (2018)."""
    optimiser_runs: int = Field(0, ge=0)
    """Compare the optimisers on each recording gauge's peaks, over this many seeds."""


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
    title: str = ""
    """The report's heading."""
    language: Literal["en", "pt-BR"] = "en"
    """Of the report and the figures. The CSV tables are always in English."""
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
    disaggregation: DisaggregationSettings = Field(default_factory=DisaggregationSettings)
    equation: EquationSettings = Field(default_factory=EquationSettings)
    peaks: PeakSettings = Field(default_factory=PeakSettings)
    observed_storms: list[ObservedStorm] = []
    """Storms to rate at every gauge that recorded them."""
    basins: list[Basin] = []
    """Basins whose design floods are wanted."""
    details: DetailSettings = Field(default_factory=DetailSettings)
    regions: RegionSettings = Field(default_factory=RegionSettings)
    grid: GridSettings = Field(default_factory=GridSettings)
    overrides: dict[str, Override] = {}
    """Decisions by gauge, keyed by station id."""
    shards: Annotated[int, Field(ge=1, le=9999)] | Literal["per-station"] = 4
    """The jobs that each per-gauge step is split into. It changes no result."""
    seed: int = Field(0, ge=0)
    """The seed of all random numbers."""
