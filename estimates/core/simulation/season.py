"""One season, day by day. Every fish that enters is caught or passes the weir."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
from scipy.special import ndtr

from estimates.core.arrays import Flags, Floats, Ints
from estimates.core.simulation.river import (
    CREEK_SHARES,
    FEMALE_SHARE,
    LARGE_FROM_MM,
    LENGTH_SD_MM,
    MEAN_LENGTH_MM,
    PARTY_SHARES,
    River,
)

WEIR = 2  # the last station on the way upstream, after the two fisheries
SHARE_OF_JOURNEY = (0.3, 0.25, 0.45)
COMMERCIAL_WEEKDAYS = 4  # open from Monday to Thursday
HIGHEST_HARVEST_RATE = 0.6
HIGHEST_DAILY_RATE = 0.85
FIT_TO_TAG = 0.97
AGE_READABLE = 0.87
SURVEYS_A_SEASON = 7


@dataclass(frozen=True)
class Fish:
    """Fish that were handled one by one. `age` indexes AGES."""

    day: Ints
    age: Ints
    age_readable: Flags
    length_mm: Ints
    female: Flags

    @property
    def large(self) -> Flags:
        return self.length_mm >= LARGE_FROM_MM


@dataclass(frozen=True)
class Tags:
    """The tagged fish, and where each ended: a party's fishery (0 or 1) or the weir."""

    fish: Fish
    set: Ints
    station: Ints
    arrival_day: Ints
    inspected: Flags


@dataclass(frozen=True)
class Season:
    """The truth and what the crews saw of it. Daily arrays count from `opens`."""

    opens: date
    run_by_age: Ints
    forecast: float
    days_late: float
    catchability: float
    entering: Ints
    minutes: Ints  # day × set; 0 where the set was not made
    catch: Ints  # day × set
    harvest: Ints  # party × day
    fishery_open: Flags  # party × day
    passage: Ints
    weir_working: Flags
    tags: Tags
    untagged_inspected: Ints  # station × (medium, large) × day
    samples: Fish
    survey_days: Ints
    survey_counts: Ints  # creek × survey
    stream_life: int

    @property
    def year(self) -> int:
        return self.opens.year

    @property
    def run(self) -> int:
        return int(self.run_by_age.sum())

    @property
    def escapement(self) -> int:
        return int(self.passage.sum())

    @property
    def dates(self) -> list[date]:
        return [self.opens + timedelta(day) for day in range(len(self.entering))]


def simulate_season(
    river: River,
    year: int,
    run_by_age: Ints,
    catchability: float,
    rng: np.random.Generator,
    minutes: Ints | None = None,
) -> Season:
    """Give `minutes` where the test fishery's sets are those that caught another species."""
    calendar = river.calendar
    run = int(run_by_age.sum())
    age_shares = run_by_age / run
    forecast = run * rng.lognormal(0, river.forecast_sd)
    rates = _harvest_rates(river, run, run * rng.lognormal(0, river.management_sd))
    days_late = rng.normal(0, calendar.timing_sd)

    curve = calendar.run_curve(days_late) * _pulses(calendar.days, river.clumping_sd, rng)
    entering = rng.multinomial(run, curve / curve.sum())
    minutes = _minutes_fished(river, rng) if minutes is None else minutes
    catch = _test_catch(river, entering, minutes, catchability, rng)
    tagged = rng.binomial(catch, FIT_TO_TAG)
    tag_day, tag_set = np.divmod(np.repeat(np.arange(tagged.size), tagged.ravel()), tagged.shape[1])

    weekday = (calendar.opening(year).weekday() + np.arange(calendar.days)) % 7
    fishery_open = np.array([weekday < COMMERCIAL_WEEKDAYS, np.ones(calendar.days, bool)])
    untagged, station, arrival_day = _swim_upstream(
        river, entering - tagged.sum(axis=1), tag_day, rates, fishery_open, rng
    )
    ended = untagged.copy()
    np.add.at(ended, (station, arrival_day), 1)

    weir_working = _weir_working(river, rng)
    inspection = np.full(ended.shape, river.catch_inspected)
    inspection[WEIR] = river.weir_inspected * weir_working
    inspected = rng.binomial(untagged, inspection)
    large = rng.binomial(
        inspected, age_shares @ ndtr((MEAN_LENGTH_MM - LARGE_FROM_MM + 0.5) / LENGTH_SD_MM)
    )
    sampled = rng.binomial(
        ended[WEIR] * weir_working, min(1, river.fish_sampled / max(1, ended[WEIR].sum()))
    )
    stream_life = max(2, round(1.2 * calendar.travel_to_weir))
    survey_days, survey_counts = _surveys(river, ended[WEIR], stream_life, rng)

    return Season(
        opens=calendar.opening(year),
        run_by_age=run_by_age,
        forecast=forecast,
        days_late=days_late,
        catchability=catchability,
        entering=entering,
        minutes=minutes,
        catch=catch,
        harvest=ended[:WEIR],
        fishery_open=fishery_open,
        passage=ended[WEIR],
        weir_working=weir_working,
        tags=Tags(
            fish=_handle(tag_day, age_shares, rng),
            set=tag_set,
            station=station,
            arrival_day=arrival_day,
            inspected=rng.random(tag_day.size) < inspection[station, arrival_day],
        ),
        untagged_inspected=np.stack([inspected - large, large], axis=1),
        samples=_handle(np.repeat(np.arange(calendar.days), sampled), age_shares, rng),
        survey_days=survey_days,
        survey_counts=survey_counts,
        stream_life=stream_life,
    )


def _pulses(days: int, sd: float, rng: np.random.Generator) -> Floats:
    """Multipliers that last a few days, as a tide or a freshet does."""
    memory = np.array([1, 0.7, 0.4, 0.2])
    shocks = rng.normal(0, sd, days + memory.size - 1)
    return np.asarray(np.exp(np.convolve(shocks, memory / np.linalg.norm(memory), "valid")))


def _harvest_rates(river: River, run: int, believed_run: float) -> Floats:
    """The share of the fish reaching it that each party means to take."""
    base = np.array(river.base_catch)
    surplus = max(0.0, believed_run - river.target_escapement - base.sum())
    shares = (base + surplus * PARTY_SHARES) / max(run, believed_run)
    shares *= min(1, HIGHEST_HARVEST_RATE / shares.sum())
    return np.array([shares[0], shares[1] / (1 - shares[0])])


def _minutes_fished(river: River, rng: np.random.Generator) -> Ints:
    days = river.calendar.days
    minutes = river.minutes_per_set + rng.integers(-8, 9, (days, river.sets_per_day))
    missed = rng.random(days) < river.missed_day_chance
    missed[0] = False
    missed[river.calendar.entry_days :] = True
    minutes[missed] = 0
    return minutes


def _test_catch(
    river: River, entering: Ints, minutes: Ints, catchability: float, rng: np.random.Generator
) -> Ints:
    sd = river.catchability_day_sd
    hourly = catchability * rng.lognormal(-(sd**2) / 2, sd, (entering.size, 1))
    chances = np.minimum(hourly * minutes / 60, 0.9 / river.sets_per_day)
    with_the_uncaught = np.column_stack([chances, 1 - chances.sum(axis=1)])
    return rng.multinomial(entering, with_the_uncaught)[:, :-1]


def _swim_upstream(
    river: River,
    untagged: Ints,
    tag_day: Ints,
    rates: Floats,
    fishery_open: Flags,
    rng: np.random.Generator,
) -> tuple[Ints, Ints, Ints]:
    """Untagged fish by the station and day where they ended, and each tag's station and day.

    Tagged fish are followed one by one and the rest as daily counts, under the same chances.
    """
    days = untagged.size
    ended = np.zeros((WEIR + 1, days), np.int64)
    station = np.full(tag_day.size, WEIR)
    day = tag_day.copy()
    for leg, share in enumerate(SHARE_OF_JOURNEY):
        mean_lag = share * river.calendar.travel_to_weir
        longest = int(3 * mean_lag) + 1
        by_lag = rng.multinomial(untagged, _binomial_chances(longest, mean_lag / longest))
        arrives = np.minimum(np.add.outer(np.arange(days), np.arange(longest + 1)), days - 1)
        untagged = np.bincount(arrives.ravel(), by_lag.ravel(), days).astype(np.int64)
        swimming = station == WEIR
        lag = rng.binomial(longest, mean_lag / longest, day.size)
        day = np.minimum(day + lag * swimming, days - 1)
        if leg == WEIR:
            ended[leg] = untagged
        else:
            is_open = fishery_open[leg]
            daily_rate = is_open * min(HIGHEST_DAILY_RATE, rates[leg] / is_open.mean())
            ended[leg] = rng.binomial(untagged, daily_rate)
            untagged = untagged - ended[leg]
            station[swimming & (rng.random(day.size) < daily_rate[day])] = leg
    return ended, station, day


def _binomial_chances(trials: int, chance: float) -> Floats:
    successes = np.arange(trials)
    steps = (trials - successes) / (successes + 1) * chance / (1 - chance)
    weights = np.concatenate([[1.0], np.cumprod(steps)])
    return np.asarray(weights / weights.sum())


def _weir_working(river: River, rng: np.random.Generator) -> Flags:
    calendar = river.calendar
    working = np.ones(calendar.days, bool)
    if rng.random() < river.flood_chance:
        start = max(1, round(rng.normal(calendar.peak + calendar.travel_to_weir, calendar.rise)))
        length = rng.integers(1, max(2, calendar.days // 15) + 1)
        working[start : min(start + length, calendar.days - 1)] = False
    return working


def _handle(day: Ints, age_shares: Floats, rng: np.random.Generator) -> Fish:
    age = rng.choice(age_shares.size, day.size, p=age_shares)
    return Fish(
        day=day,
        age=age,
        age_readable=rng.random(day.size) < AGE_READABLE,
        length_mm=np.rint(rng.normal(MEAN_LENGTH_MM[age], LENGTH_SD_MM)).astype(np.int64),
        female=rng.random(day.size) < FEMALE_SHARE[age],
    )


def _surveys(
    river: River, passage: Ints, stream_life: int, rng: np.random.Generator
) -> tuple[Ints, Ints]:
    calendar = river.calendar
    first = max(0.0, calendar.peak + calendar.travel_to_weir - 1.5 * calendar.rise)
    days = np.unique(np.linspace(first, calendar.days - 1, SURVEYS_A_SEASON).astype(np.int64))
    alive = np.convolve(passage, np.ones(stream_life))[days]
    conditions = rng.lognormal(0, 0.2, (CREEK_SHARES.size, days.size))
    seen = river.survey_visibility * np.outer(CREEK_SHARES, alive) * conditions
    return days, np.asarray(rng.poisson(seen))
