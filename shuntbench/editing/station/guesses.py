"""Confirming what an import has guessed."""

from collections.abc import Callable, Collection
from dataclasses import replace

from shuntbench.model.project import Project
from shuntbench.model.station import Guess


def still_open(guesses: tuple[Guess, ...], keep: Callable[[str, str], bool]) -> tuple[Guess, ...]:
    """`keep` is asked with a guess's text and each of its elements. A guess without elements is settled."""
    kept = (replace(g, elements=tuple(name for name in g.elements if keep(g.text, name))) for g in guesses)
    return tuple(guess for guess in kept if guess.elements)


def confirmed(project: Project, settled: Collection[tuple[str, str]]) -> Project:
    """Without these pairs of a guess's text and an element."""
    guesses = still_open(project.station.guesses, lambda text, name: (text, name) not in settled)
    return replace(project, station=replace(project.station, guesses=guesses))
