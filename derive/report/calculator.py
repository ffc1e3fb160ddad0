"""The tables and constants from which the page's calculator works."""

from typing import Any


def calculator_data() -> dict[str, Any]:
    return {}
