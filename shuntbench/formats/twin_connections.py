"""Two elements that are joined twice, as in a balloon loop."""

from dataclasses import replace

from shuntbench.model.station import Element, Kind


def separate_twins(elements: list[Element], notes: list[str]) -> list[Element]:
    """Put a link of no length in the second connection, so that a list of names tells one route."""
    by_name = {element.name: element for element in elements}
    if len(by_name) < len(elements):
        return elements
    for name in list(by_name):
        for other in _ports(by_name[name]):
            one, two = by_name[name], by_name.get(other)
            if two is None or one is two or not _ports(one).count(other) == _ports(two).count(name) == 2:
                continue
            link = f"{name}-{other}"
            while link in by_name:
                link += "'"
            by_name[name], by_name[other] = _rewired(one, other, link), _rewired(two, name, link)
            by_name[link] = Element(link, Kind.LINK, 0, (name,), (other,), traverse_time=0)
            notes.append(f"'{name}' and '{other}' are joined twice; the second connection is named '{link}'")
    return list(by_name.values())


def _ports(element: Element) -> list[str]:
    return [*element.a_side, *element.b_side]


def _rewired(element: Element, neighbour: str, link: str) -> Element:
    ports = _ports(element)
    ports[ports.index(neighbour, ports.index(neighbour) + 1)] = link
    return replace(element, a_side=tuple(ports[: len(element.a_side)]), b_side=tuple(ports[len(element.a_side) :]))
