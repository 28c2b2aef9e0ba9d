"""An XML parser that never expands entities or opens other files."""

from collections.abc import Callable
from typing import IO
from xml.parsers import expat

from shuntbench.formats.decoding import marked_encoding
from shuntbench.formats.limits import NESTING
from shuntbench.model.errors import InputError

_CHUNK = 1 << 20


def _ignore(_: str) -> None:
    pass


def walk_xml(
    file: IO[bytes],
    start: Callable[[str, dict[str, str]], object],
    end: Callable[[str], object] = _ignore,
    text: Callable[[str], object] | None = None,
) -> None:
    """Call `start` and `end` for each element, by its name without a prefix. The file marks its own encoding."""
    depth = 0

    def enter(name: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        if (depth := depth + 1) > NESTING.most:
            NESTING.require(depth)
        start(name.rpartition(":")[2], attributes)

    def leave(name: str) -> None:
        nonlocal depth
        depth -= 1
        end(name.rpartition(":")[2])

    def refuse(*_: object) -> None:
        raise InputError("declares XML entities, which are not read")

    # An editor that saves as UTF-16 leaves the declared encoding as it was, so the bytes have the last word.
    head = file.read(200)
    marked = {"utf-8": "UTF-8", "utf-16": "UTF-16", "utf-16-le": "UTF-16LE", "utf-16-be": "UTF-16BE"}
    parser = expat.ParserCreate(marked.get(marked_encoding(head) or ""))
    parser.buffer_text, parser.CharacterDataHandler = True, text
    parser.StartElementHandler, parser.EndElementHandler, parser.EntityDeclHandler = enter, leave, refuse
    try:
        parser.Parse(head)
        while chunk := file.read(_CHUNK):
            parser.Parse(chunk)
        parser.Parse(b"", True)
    except InputError:
        raise
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        raise InputError(f"line {error.lineno}, column {error.offset + 1}: broken XML: {cause}") from None
    except (LookupError, ValueError) as error:
        raise InputError(f"broken XML: {error}") from None
