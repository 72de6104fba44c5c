"""What a study is planned for."""

from dataclasses import dataclass

from estimates.options import IntervalSettings, setting

MOST_FISH = 1_000_000_000


@dataclass(frozen=True)
class SampleSizeSettings(IntervalSettings):
    run: int | None = setting(
        None,
        "Run",
        "Fish expected past the tagging site. Usually the projection.",
        minimum=10,
        maximum=MOST_FISH,
    )
    precision: float = setting(
        0.25, "Precision wanted", "0.25 is within 25% of the truth.", minimum=0.01, maximum=0.95
    )
    marked: int | None = setting(
        None, "Fish you can mark", "Over the whole season.", minimum=1, maximum=MOST_FISH
    )
    inspected: int | None = setting(
        None, "Fish you can inspect", "Over the whole season.", minimum=1, maximum=MOST_FISH
    )
    margin: float = setting(
        0.05, "Margin for ages", "0.05 is within five points.", minimum=0.005, maximum=0.5
    )
    readable: float = setting(
        1.0, "Share of scales readable", "As in 0.8.", minimum=0.05, maximum=1
    )
