"""The styles of an OpenDocument spreadsheet, as far as they hide a sheet or strike text through."""

_MOST_PARENTS = 20
"""A damaged file may have styles that are each other's parent."""

_Key = tuple[str, str]
"""A style's family and name."""


class Styles:
    def __init__(self) -> None:
        self.hidden_sheets: set[str] = set()
        self.has_struck = False
        self._current: _Key | None = None
        self._parents: dict[_Key, _Key] = {}
        self._struck: dict[_Key, bool] = {}

    def start(self, tag: str, own: dict[str, str]) -> None:
        """`own` are the element's attributes, without their prefixes."""
        if tag == "style":
            self._current = own.get("family", ""), own.get("name", "")
            if "parent-style-name" in own:
                self._parents[self._current] = self._current[0], own["parent-style-name"]
        elif tag.endswith("-style"):
            # The formats of numbers have text properties too.
            self._current = None
        elif self._current and tag == "table-properties" and own.get("display") == "false":
            self.hidden_sheets.add(self._current[1])
        elif self._current and tag == "text-properties":
            lines = [own[key] for key in ("text-line-through-style", "text-line-through-type") if key in own]
            if lines:
                self._struck[self._current] = "none" not in lines
                self.has_struck |= self._struck[self._current]

    def is_struck(self, family: str, name: str) -> bool | None:
        """None if neither the style nor its parents say."""
        key = family, name
        for _ in range(_MOST_PARENTS):
            if key in self._struck or key not in self._parents:
                break
            key = self._parents[key]
        return self._struck.get(key)
