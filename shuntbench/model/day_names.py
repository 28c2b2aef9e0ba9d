"""Weekdays and months in English, Dutch and German."""

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")

_WEEKDAY_WORDS = (
    "mo mon monday mondays ma maa maandag maandags montag montags",
    "tu tue tues tuesday tuesdays di din die dinsdag dinsdags dienstag dienstags",
    "we wed weds wednesday wednesdays wo woe woensdag woensdags mi mit mittwoch mittwochs",
    "th thu thur thurs thursday thursdays do don donderdag donderdags donnerstag donnerstags",
    "fr fri friday fridays vr vri vrij vrijdag vrijdags fre freitag freitags",
    "sa sat saturday saturdays za zat zaterdag zaterdags sam samstag samstags sonnabend sonnabends",
    "su sun sunday sundays zo zon zondag zondags so son sonntag sonntags",
)
_MONTH_WORDS = "jan,feb,mar mär mrt maa mrz,apr,may mei mai,jun,jul,aug,sep,oct okt,nov,dec dez"

_WEEKDAY = {word: weekday for weekday, words in enumerate(_WEEKDAY_WORDS) for word in words.split()}
_MONTH = {word: month for month, words in enumerate(_MONTH_WORDS.split(","), 1) for word in words.split()}


def weekday_named(word: str) -> int | None:
    """Monday is 0."""
    return _WEEKDAY.get(word.strip(" .,").casefold())


def month_named(word: str) -> int | None:
    """January is 1."""
    return _MONTH.get(word[:3].casefold())
