"""What is kept of a calibration. It holds no place, time or name of a trip."""

from pydantic import BaseModel

from scheduling.insight.calibration.formula import Formula


class LeftOut(BaseModel):
    reason: str
    count: int
    examples: list[str]


class Score(BaseModel):
    """`margin` comes from the trips of the fit, and the rest from those held out."""

    error_minutes: float
    error_percent: float
    # Predicted less actual: below zero, taxis are late.
    bias_minutes: float
    on_time_percent: float
    margin: int
    on_time_with_margin_percent: float


class Plot(BaseModel):
    """Columns of a sample of trips, and rows of means over all of them, by band."""

    sample: list[list[float]]
    bands: list[tuple[str, list[float]]]


class Result(BaseModel):
    live: Formula
    fitted: Formula
    # For each value that was fitted. The others were kept.
    standard_errors: dict[str, float]
    fit_count: int
    held_out_count: int
    outliers: int
    left_out: list[LeftOut]
    live_score: Score
    fitted_score: Score
    better: bool
    # The margin, and the percentage on time with it: live, then fitted.
    on_time: list[tuple[int, float, float]]
    distance_plot: Plot | None
    speed_plot: Plot
    minutes_plot: Plot
    # For the middle trip, from its nearer end. None without airports.
    airport_km: float | None
    # Whether handling was part of the trips' minutes, so that it and the speed belong together.
    handling_within: bool
    notes: list[str]
    warnings: list[str]

    @property
    def count(self) -> int:
        return self.fit_count + self.held_out_count

    @property
    def left_out_count(self) -> int:
        return sum(one.count for one in self.left_out)

    @property
    def handling_fitted(self) -> bool:
        return "handling_minutes_per_passenger" in self.standard_errors
