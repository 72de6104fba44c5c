"""Which of the analyses' quantities tell of a catch. Declare a new quantity here."""

CATCH_KINDS = ("harvests", "catch_effort", "cwt_samples")
"""An undeclared quantity of an analysis that reads any of these is taken for a fishery's catch."""

CATCHES = {
    "allowable_catch",
    "counted_and_caught",
    "cumulative",
    "exploitation_rate",
    "harvest",
    "harvest_share",
    "middle_of_catch",
    "remaining_catch",
    "reported_catch",
    "safe_harvest",
    "unsampled_catch",
    "upstream_harvest",
}
"""In any analysis: a catch, or a figure from which one follows."""

PLANS = {"base_catch", "guideline"}
"""The same, but for weeks to come, so that a week's figure is not what anyone caught in it."""

BESIDE_THE_RUN = {("projection", "escapement")}
"""By analysis: no catch, but the run in the same Result less these is the catch."""

OF_A_CHOSEN_SITE = {("composition", "abundance"): "of"}
"""A fishery's catch, when that setting names a fishery."""

REPLAYS = {"hindcast"}
"""Analyses whose `date` is one on which past seasons are replayed, and not a day of records."""

NO_CATCH = {
    analysis: set(quantities.split())
    for analysis, quantities in {
        "advice": "escapement goal_probability spawners total_run",
        "composition": "abundance mean_length measured proportion sampled",
        "cwt": """escapement expanded_tags marine_survival maturation smolts strays survival
            tagged_fraction total_run""",
        "forecast": "bias mape mean_absolute_error run",
        "hindcast": """bias cases coverage_80 coverage_95 final_passage final_run mape passage run
            score""",
        "mark-recapture": """abundance aic bias censored escapement inspected marked marks_at_large
            model_abundance passed pooled_abundance recaptured recruits released
            stratum_abundance survival""",
        "mixed-stock": """daily_loss_rate immediate_mortality mean_release_date released
            replicates_dropped reporting_fraction run share share_with_bias tags_reported
            vulnerability""",
        "projection": "prior_weight r_squared run weight",
        "sample-size": "inspected marked precision recaptured run scales to_inspect to_mark",
        "spawner-recruit": "beta goal_lower goal_upper log_alpha msy recruits sigma smsy spawners",
        "surveys": """escapement escapement_with_imputation expansion_factor exponent fish_days
            index periods_imputed stream_life""",
        "weir": """agency_estimated counted day_of_year_passed days_missed escapement
            expanded_escapement expansion_factor jacks passage""",
    }.items()
}
"""By analysis. These are still confidential in a row that is of one fishery."""


def tells_catch(analysis: str, quantity: str) -> bool:
    return quantity in CATCHES or quantity in PLANS or (analysis, quantity) in BESIDE_THE_RUN


def is_declared(analysis: str, quantity: str) -> bool:
    return tells_catch(analysis, quantity) or quantity in NO_CATCH.get(analysis, ())
