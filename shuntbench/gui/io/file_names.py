"""File names from users' text."""

import re

_FORBIDDEN = re.compile(r'\s*[<>:"/\\|?*]+\s*')
_DEVICE = re.compile(r"(CON|PRN|AUX|NUL|CONIN\$|CONOUT\$|(COM|LPT)[0-9¹²³])(?= *(\.|$))", re.IGNORECASE)
# Of the 255 that a name may have, the rest is for what exports add and, on Windows, for the folder.
_MOST_BYTES = 120


def file_stem(name: str) -> str:
    """A file's name, without its ending, that works on every system: files travel to shared drives."""
    printable = "".join(letter if letter.isprintable() else " " for letter in name)
    stem = _FORBIDDEN.sub("-", " ".join(printable.split()))
    # In front, a dot hides the file, a dash makes an option of it, and Qt's dialog expands ~ and $.
    stem = stem.lstrip(" .-~$").encode()[:_MOST_BYTES].decode(errors="ignore").rstrip(" .-")
    if device := _DEVICE.match(stem):
        stem = f"{device[0]}_{stem[device.end() :]}"
    return stem or "project"
