from functools import partial

import pytest

from tests.fisheries.files import Read, make_stock


@pytest.fixture
def river(db):
    return make_stock()


@pytest.fixture
def read(river):
    return partial(Read, river)
