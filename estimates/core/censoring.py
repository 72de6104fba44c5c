"""Tags that left the experiment before they could be recaptured."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Censored:
    """Tags `found` at one downstream site, each standing for `expansion` tags."""

    found: float
    expansion: float = 1.0

    @property
    def tags(self) -> float:
        return self.found * self.expansion


def censor(returned: float, in_sample: float | None, fraction_inspected: float | None) -> Censored:
    """The tags lost to one site.

    Where a known fraction of the site's fish was inspected, the tags in that sample are expanded
    by it (all `returned` tags, if the sample's own count was not kept). The loss is never less
    than the tags in hand.
    """
    found = returned if in_sample is None else in_sample
    if not fraction_inspected:
        return Censored(max(found, returned))
    expanded = Censored(found, 1 / min(fraction_inspected, 1.0))
    return expanded if expanded.tags >= returned else Censored(returned)
