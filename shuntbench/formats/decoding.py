"""Bytes as text, in the encoding that a file marks or, for a table, evidently has."""

import codecs
import re

from shuntbench.model.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_WESTERN = "àáâäãåæçèéêëìíîïñòóôöõøùúûüßÀÁÂÄÅÆÇÈÉÊËÍÏÑÓÖØÚÜ\xa0°²§·×µ€–—‘’“”„…«»•©®"
_DUTCH_OR_GERMAN = "äëïöüéèßÄÖÜ\xa0"
_CODE_PAGES = (
    ("cp1252", "Windows-1252", _WESTERN),
    ("cp850", "MS-DOS (cp850)", _DUTCH_OR_GERMAN),
    ("mac_roman", "Mac Roman", _DUTCH_OR_GERMAN),
)
# Other scripts come out as whole words of accents, and another code page as a sign or a capital inside a word.
_UNLIKE_WESTERN = re.compile(r"[À-ÿ]{4}|[^\W\d][“”…•©®§«»°][^\W\d]|[^\W\d][„‘]|[a-zà-ÿ][À-Ö]")
_ADVICE = "save the file as UTF-8"


def marked_encoding(data: bytes) -> str | None:
    """By the byte order mark or, without one, by the zero bytes that UTF-16 has beside Latin letters."""
    if marked := next((name for mark, name in _MARKS if data.startswith(mark)), None):
        return marked
    even, odd = data[:200:2], data[1:200:2]
    for zeros, letters, name in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 and letters.count(0) <= len(letters) / 20:
            return name
    return None


def decode(data: bytes, encoding: str | None = None) -> str:
    """In the encoding that the file marks, else in the one given, else in UTF-8."""
    encoding = marked_encoding(data) or encoding or "utf-8"
    try:
        text = data.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(f"line {line} is not {encoding.upper()} text; {_ADVICE}") from None
    except (LookupError, ValueError):
        raise InputError(f"'{encoding}' is not an encoding; name one such as utf-8, cp1252 or cp1250") from None
    if re.search("[\0-\x08]", text[:1]) or re.search("[\x01-\x08]", text[:2000]):
        raise InputError(f"is not UTF-8 text; {_ADVICE}")
    if not text.strip():
        raise InputError("is empty")
    return text


def decode_table(data: bytes, encoding: str | None, notes: list[str]) -> str:
    """Spreadsheets also save in a code page. A Western one is taken, with a note, if its letters make sense."""
    if encoding or marked_encoding(data):
        return decode(data, encoding)
    valid = data.decode("utf-8", "ignore")
    if valid.isascii() and len(valid) < len(data):
        for code_page, name, letters in _CODE_PAGES:
            text = data.decode(code_page, "replace")
            if all(c.isascii() or c in letters for c in set(text)) and not _UNLIKE_WESTERN.search(text):
                sample = re.search(r"\w{0,12}[^\0-\x7f]\w{0,12}", text)
                notes.append(f"is not UTF-8, and is read as {name}, which gives '{sample[0] if sample else ''}'")
                return decode(data, code_page)
    try:
        return decode(data)
    except InputError as error:
        raise InputError(f"{error}, or name its encoding" if "UTF-8" in str(error) else str(error)) from None
