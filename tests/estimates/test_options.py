from dataclasses import dataclass
from datetime import date
from typing import Literal

import pytest

from estimates.options import RandomSettings, SettingsError, parse, setting


@dataclass(frozen=True)
class Example(RandomSettings):
    method: Literal["linear", "log"] | None = setting(None, "Method")
    pooled: bool = setting(True, "Pooled")
    shift: int = setting(3, "Shift", minimum=-10, maximum=10)
    occasions: tuple[date, ...] = setting((), "Occasions", online=2)


def test_text_becomes_typed_settings_and_back():
    text = {"method": "log", "pooled": "false", "shift": "0", "occasions": "2020-07-01,2020-07-08"}
    settings = parse(Example, text)
    assert settings == Example(
        method="log", pooled=False, shift=0, occasions=(date(2020, 7, 1), date(2020, 7, 8))
    )
    assert settings.as_text() == text


def test_defaults_may_be_empty_or_spelt_out():
    assert parse(Example, {"shift": "", "pooled": "true", "level": "0.950"}).as_text() == {}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ({"metod": "log"}, '"metod" is not one of'),
        ({"method": "cubic"}, "method=cubic: Choose one of linear, log."),
        ({"shift": "11"}, "less than or equal to 10"),
        ({"level": "nan"}, "level=nan"),
        ({"pooled": "maybe"}, "pooled=maybe"),
    ],
)
def test_a_wrong_setting_is_named(text, message):
    with pytest.raises(SettingsError, match=message):
        parse(Example, text)


@pytest.mark.parametrize("text", [{"replicates": "1000000"}, {"occasions": "2020-07-01," * 3}])
def test_costly_settings_are_capped_online_only(text):
    assert parse(Example, text) != Example()
    with pytest.raises(SettingsError):
        parse(Example, text, online=True)
