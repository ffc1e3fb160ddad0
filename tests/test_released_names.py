"""Every name that a released module lists in `__all__`, and each public member of its classes, is still there."""

from pathlib import Path
from pkgutil import resolve_name

import pytest

RELEASED = dict(line.split(": ") for line in (Path(__file__).parent / "released-names.txt").read_text().splitlines())


@pytest.mark.parametrize("owner", RELEASED)
def test_a_released_name_is_kept(owner):
    found = resolve_name(owner)
    fields = getattr(found, "__dataclass_fields__", {})
    assert [name for name in RELEASED[owner].split() if not hasattr(found, name) and name not in fields] == []
