"""Which estimator a class's data support, and why, in plain words."""

from estimates.analyses.mark_recapture.assumptions import Assumptions
from estimates.analyses.mark_recapture.closed import ClassEstimate
from estimates.core.petersen import ENOUGH_RECAPTURES
from estimates.core.selectivity import FEW_RECAPTURES
from estimates.report import Mood, Verdict
from estimates.wording import fish, p_value, plural

WHAT_PASSING_MEANS = {
    "equal_marked_fractions": "the marked share was alike wherever fish were inspected",
    "equal_recovery": "tags were found at the same rate whenever they were put on",
    "complete_mixing": "tagged fish spread alike over the recovery strata",
}
NOT_POOLED = "No test of pooling passed, so the chance of capture may have varied in both events."
BOTH_SELECT = "Both events favoured fish by length."


def verdict(estimate: ClassEstimate) -> Verdict:
    assumptions, recaptured = estimate.assumptions, round(estimate.study.experiment.recaptured)
    if estimate.estimator == "share" or assumptions is None:
        return Verdict(
            "warn",
            "Estimated from its share of the spawners",
            f"With {plural(recaptured, 'recapture')} its own estimate would be too loose to use. "
            "This one assumes that all sizes are equally easy to find on the spawning grounds.",
        )
    if estimate.estimator == "chapman":
        return _pooled_verdict(estimate, assumptions, recaptured)
    beside = f"The pooled estimate is {fish(estimate.study.experiment.abundance)}."
    if estimate.estimator == "huggins":
        why = BOTH_SELECT if assumptions.both_select_by_length else "The tests do not require it."
        return Verdict("plain", "Capture modelled by length (Huggins)", f"{why} {beside}")
    if estimate.estimator == "length-strata":
        cut = estimate.length_strata[0].longest
        text = f"{BOTH_SELECT} Fish either side of {cut:g} mm were estimated apart. {beside}"
        if assumptions.pooling_stands is False:
            text += " The tests of pooling over time failed too: compare method=darroch."
        return Verdict("warn", "Stratified by length", text)
    strata = estimate.time_strata
    fit = strata and strata.fit.goodness_of_fit
    why = NOT_POOLED if assumptions.pooling_stands is False else "The tests do not require it."
    poor = " The stratified model itself fits poorly." if fit and not fit.passes else ""
    mood: Mood = "warn" if poor or assumptions.pooling_stands is False else "plain"
    return Verdict(mood, "Stratified by time and place (Darroch)", f"{why}{poor} {beside}")


def _pooled_verdict(estimate: ClassEstimate, assumptions: Assumptions, recaptured: int) -> Verdict:
    if recaptured < ENOUGH_RECAPTURES:
        return Verdict(
            "warn",
            "Too few recaptures to rely on",
            f"Chapman's estimate needs {ENOUGH_RECAPTURES} and has {recaptured}, "
            "which is also too few for the tests to tell anything.",
        )
    if assumptions.both_select_by_length or assumptions.pooling_stands is False:
        why = BOTH_SELECT if assumptions.both_select_by_length else NOT_POOLED
        instead = estimate.obstacle or "Leave the estimator automatic to stratify."
        return Verdict("bad", "The pooled estimate may be biased", f"{why} {instead}")
    passed = [(name, test) for name, test in assumptions.pooling.items() if test and test.passes]
    if not passed:
        return Verdict(
            "warn",
            "Pooling could not be tested",
            "That takes inspections at two sites or dates, or tags that can be traced to their "
            f"release. {estimate.obstacle}".strip(),
        )
    name, test = passed[0]
    run = sum(each is not None for each in assumptions.pooling.values())
    tally = f"{len(passed)} of {plural(run, 'test')} of pooling passed, and one is enough"
    doubts = [estimate.obstacle] if estimate.obstacle else []
    if recaptured < FEW_RECAPTURES:
        doubts.append(f"With {recaptured} recaptures that is weak evidence.")
    if assumptions.sex.first_selective and assumptions.sex.second_selective:
        doubts.append("Both events favoured one sex, which can bias it.")
    text = " ".join([f"{tally}: {WHAT_PASSING_MEANS[name]} ({p_value(test.p)}).", *doubts])
    return Verdict("warn" if doubts else "good", "One pooled estimate (Chapman) is supported", text)
