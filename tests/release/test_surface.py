"""Everything that the release offered is still there. `test_upgrade` covers routes and topics."""

import pytest

from tests.release import surface
from tests.release.product import Product


@pytest.mark.parametrize("part", surface.PARTS)
def test_nothing_is_removed_or_changed(part):
    surface.assert_still_offered(part, surface.facts(Product(), part))
