"""What a reader is told where not every fish at a site is the stock's."""

from collections.abc import Iterable, Iterator

from estimates.data.apportioning import known_shares, stock_part
from estimates.data.counting import lacks_shares
from estimates.data.inputs import Inputs
from estimates.data.records import CatchEffort, Harvest, WeirCount
from estimates.data.stock import Site
from estimates.data.unclipped import lacks_clips
from estimates.notes import Note, NoteType

_ENTER_SHARES = "Enter its stock shares under Records."
CATCH_WITHOUT_SHARES = NoteType(
    "catch-without-shares",
    "Other stocks are caught there too, and no share is known yet. Its whole catch is counted "
    "against this stock, which overstates it, and none of it is taken as surely part of the run.",
    title="The catch at {name} is not apportioned",
    severity="warning",
    hint=_ENTER_SHARES,
)
COUNT_WITHOUT_SHARES = NoteType(
    "count-without-shares",
    "Other stocks pass there too, and no share is known yet. Its figures are of all of them, so "
    "they are no escapement, and this stock's run may be smaller.",
    title="The count at {name} is not apportioned",
    severity="warning",
    hint=_ENTER_SHARES,
)
INDEX_WITHOUT_SHARES = NoteType(
    "index-without-shares",
    "The index at {name} is of every stock caught there, as no share is known yet.",
    hint=_ENTER_SHARES,
)
APPORTIONED = NoteType(
    "apportioned",
    "About {share:percent} of the fish at {name} are taken to be this stock's, from "
    "{samples:plural stock share} of this season. Each is drawn toward the usual share for its "
    "dates, which also guides the days that none covers.",
)
USUAL_SHARES = NoteType(
    "usual-shares",
    "About {share:percent} of the fish at {name} are taken to be this stock's, as in other seasons "
    "on these dates. No share of this season is known.",
)
SHARES_WITHOUT_SE = NoteType(
    "shares-without-se",
    "A share at {name} with no SE is given the error of the others or, with none, that of a sample "
    "of 100 fish.",
)
UNCLIPPED = NoteType(
    "unclipped", "The stock is the unclipped fish, so counts are less their adipose-clipped fish."
)
UNCLIPPED_ELSEWHERE = NoteType(
    "unclipped-elsewhere",
    "Harvests, test catches, samples and past runs do not record clips, and are taken to be of "
    "unclipped fish as they stand.",
)
CLIPS_ESTIMATED = NoteType(
    "clips-estimated",
    "{name} has no count of clips on {days:plural day} with fish. Their unclipped part is "
    "estimated from the days that have one, with its error.",
    hint="Enter 0 where no fish was clipped.",
)
CLIPS_UNKNOWN = NoteType(
    "clips-unknown",
    "Nothing says how many fish were unclipped in {records:plural count}, which cannot be used.",
    title="Clips were not recorded at {name}",
    severity="warning",
    hint="Enter the clipped fish, or 0 where there were none.",
)
TAGS_OF_ALL_FISH = NoteType(
    "tags-of-all-fish",
    "Tags are expanded to all the fish at a site, so these figures take in {others}.",
    title="These are not this stock's fish alone",
    severity="warning",
)


def whose_fish(inputs: Inputs, sites: Iterable[Site] | None = None) -> Iterator[Note]:
    """About this season's records at those sites, or at all."""
    chosen = list(inputs.sites if sites is None else sites)
    for site in chosen:
        if site.mixed:
            yield from _about_shares(inputs, site)
    if inputs.stock.manages == "unclipped":
        yield UNCLIPPED()
        yield UNCLIPPED_ELSEWHERE()
        for site in chosen:
            yield from _about_clips(inputs, site)


def about_tags(inputs: Inputs, *, counted_at: Iterable[Site]) -> Iterator[Note]:
    """For an estimate from tags, whose total is that of the fish at those sites."""
    others = ["clipped fish"] if inputs.stock.manages == "unclipped" else []
    others += [f"other stocks at {site.name}" for site in counted_at if site.mixed]
    if others:
        yield TAGS_OF_ALL_FISH(others=" and ".join(others))


def _about_shares(inputs: Inputs, site: Site) -> Iterator[Note]:
    year = inputs.season
    without_shares = [
        note(name=site.name)
        for kind, note in (
            (WeirCount, COUNT_WITHOUT_SHARES),
            (Harvest, CATCH_WITHOUT_SHARES),
            (CatchEffort, INDEX_WITHOUT_SHARES),
        )
        if inputs.records(kind, year, site)
    ]
    if lacks_shares(inputs, site):
        yield from without_shares
    elif without_shares and (part := stock_part(inputs, site, year)):
        own = [share for share in known_shares(inputs, site, year, None) if share.year == year]
        told = APPORTIONED if own else USUAL_SHARES
        yield told(name=site.name, share=part.of_season, samples=len(own))
        if any(share.se is None for share in own):
            yield SHARES_WITHOUT_SE(name=site.name)


def _about_clips(inputs: Inputs, site: Site) -> Iterator[Note]:
    estimated, lacking = (
        sum(map(lacks_clips, each.records(WeirCount, inputs.season, site)))
        for each in (inputs, inputs.of_all_fish)
    )
    if estimated:
        yield CLIPS_ESTIMATED(name=site.name, days=estimated)
    if lacking > estimated:
        yield CLIPS_UNKNOWN(name=site.name, records=lacking - estimated)
