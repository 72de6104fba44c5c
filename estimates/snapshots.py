"""Reading an analysis's inputs as they stood at one moment."""

from datetime import date
from typing import Any

from django.db import connection, transaction

from estimates.analysis import Analysis
from estimates.inputs import Inputs
from estimates.models import Revision


def read_inputs(
    stock_id: int, analysis: Analysis[Any], year: int | None, as_of: date | None
) -> tuple[Inputs, int]:
    """With the stock's revision number. An upload is either wholly in them or not at all."""
    outermost = not connection.in_atomic_block
    with transaction.atomic():
        if outermost:
            with connection.cursor() as cursor:
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        revision = Revision.objects.select_related("stock").get(pk=stock_id)
        inputs = Inputs.read(revision.stock, analysis.kinds)
    return inputs.at(year, as_of), revision.number
