"""Stocks, their people and the history of their records. Record tables are in `fisheries.kinds`."""

from importlib import import_module

from fisheries.models.history import Change, OriginalFile, Upload
from fisheries.models.membership import Membership, Role
from fisheries.models.records import Record, SiteRecord
from fisheries.models.stocks import Goal, Site, SiteRole, Stock

__all__ = [
    "Change",
    "Goal",
    "Membership",
    "OriginalFile",
    "Record",
    "Role",
    "Site",
    "SiteRecord",
    "SiteRole",
    "Stock",
    "Upload",
]

import_module("fisheries.kinds")  # Django looks for an app's tables here
