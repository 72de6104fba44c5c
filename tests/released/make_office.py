"""Made `office-0.1.0.zip` and `office-0.1.0.json`: a simulated office with some of everything.

Run it with Runcast 0.1.0 in an empty home, as `runcast shell < make_office.py`.
"""

import datetime as dt
import io
import json
from pathlib import Path

from django.contrib.auth.models import User
from django.core.management import call_command
from django.test import Client

from fisheries import store
from fisheries.description import Description
from fisheries.entry.entries import Entry
from fisheries.entry.receiving import receive
from fisheries.kinds import KINDS
from fisheries.models import Role
from fisheries.people.models import Token
from fisheries.review import flags, settling
from fisheries.uploads import service
from fisheries.uploads.models import Draft

SITES = [
    {"slug": "net", "name": "Drift net", "roles": ["index"], "catchability_changes": [2020]},
    {"slug": "weir", "name": "Weir", "roles": ["weir", "recapture"], "aliases": ["Fence"]},
    {"slug": "sport", "name": "Sport", "roles": ["fishery"], "party": "Canada", "upstream": True},
]
FILES = {
    "catch_effort": "Date,Set,Minutes,Catch\n"
    "06/07/2024,1,30,4\n06/07/2024,2,25,0\n06/08/2024,1,30,6\n",
    "weir_counts": "year,date,count\n2024,2024-06-20,5\n2024,2024-06-21,8\n2023,,900\n2022,,700\n",
    "harvests": "year,date,count\n2024,2024-06-20,3\n2023,,40\n",
    "samples": "date,site,length_mm\n2024-06-20,weir,1810\n2024-06-20,weir,1920\n",
    "cwt_recoveries": "date,site,code\n2024-08-01,sport,043803\n",
    "runs": "year,total_run\n2023,940\n",
}
users = {role: User.objects.create_user(role.name.lower()) for role in list(Role)[:3]}
crew, manager = users[Role.CREW], users[Role.MANAGER]
stocks = [
    Description.parse(
        {"slug": slug, "name": slug.title(), "species": species, "timezone": "America/Juneau"}
        | {"simulated": True, "sites": SITES, "goals": [{"from_year": 2000, "lower": 500}]}
    ).save()
    for slug, species in [("alder", "King salmon"), ("birch", "Dolly Varden")]
]
for stock in stocks:
    stock.memberships.create(user=manager, role=Role.MANAGER)
    for kind, text in FILES.items():
        sending = service.Sending(stock, text.encode(), f"{kind}.csv", crew, {"kind": kind})
        answers = {q.key: next(iter(q.choices)) for q in service.preview(sending).questions}
        sending = service.Sending(
            stock, sending.content, sending.name, crew, {"kind": kind} | answers
        )
        assert service.send(sending).upload, kind
alder = stocks[0]
for role in (Role.VIEWER, Role.CREW):
    alder.memberships.create(user=users[role], role=role)

drifts, counts = KINDS["catch_effort"], KINDS["weir_counts"]
first, second, _ = drifts.records(alder)
store.correct(alder, drifts, first.pk, {"minutes": 35.0}, user=crew, source="Minutes corrected")
store.remove(alder, drifts, second.pk, user=crew, source="Drift removed")
store.remove(
    alder, counts, counts.records(alder).get(year=2022).pk, user=crew, source="2022 removed"
)
day = counts.records(alder).get(date=dt.date(2024, 6, 21))
store.undo(
    store.correct(alder, counts, day.pk, {"count": 80}, user=crew, source="A slip"), user=crew
)
store.correct(alder, counts, day.pk, {"excluded": "Flood"}, user=manager, source="Excluded")
entered = {"date": "2024-06-09", "site": "net", "set": "1", "minutes": "20", "catch": "2"}
receive(alder, crew, Entry("a" * 32, 1, "catch_effort", entered, None, 0, False, "", "crew"))
doubted = flags.open_flags(alder).filter(kind="samples")
settling.accept(doubted.filter(pk=doubted.first().pk), manager, "Measured twice")
Draft.objects.create(stock=alder, user=crew, name="later.csv", content=FILES["runs"].encode())

token = Token.issue(manager, "Nightly")
client = Client(headers={"Authorization": f"Bearer {token}", "Host": "localhost"})
routes = ["stocks/"]
for stock in stocks:
    routes += [f"stocks/{stock.slug}/{rest}" for rest in ["", "uploads/"]]
    routes += [f"stocks/{stock.slug}/records/{kind}/" for kind in FILES]
exports = {}
for stock in stocks:
    for kind in FILES:
        call_command("export", stock.slug, kind, stdout=(output := io.StringIO()))
        exports[f"{stock.slug} {kind}"] = output.getvalue()
answers = {
    "token": token,
    "entered": entered,
    "files": FILES,
    "open_flags": [flag.message for flag in flags.open_flags(alder)],
    "api": {route: client.get(f"/api/v1/{route}").json() for route in routes},
    "exports": exports,
}
Path("office-0.1.0.json").write_text(json.dumps(answers, indent=1) + "\n", encoding="utf-8")
call_command("backup", "office-0.1.0.zip")
