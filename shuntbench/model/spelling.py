"""Names that differ only in letter case or spacing."""

import unicodedata
from collections import Counter
from collections.abc import Iterable


def spelling(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def misspelt(names: Iterable[str]) -> dict[str, str]:
    """For each name that is also written in another way, the way that is used most, or else first."""
    usual: dict[str, str] = {}
    found = {name: usual.setdefault(spelling(name), name) for name, _ in Counter(names).most_common()}
    return {name: other for name, other in found.items() if name != other}
