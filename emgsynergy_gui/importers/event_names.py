"""What an event's name says about its kind and side."""

import re
from functools import lru_cache

from ..analysis.recording import Event, EventKind, Side
from .tables.cells import fold

_SIDES: dict[Side, str] = {
    "left": "l|lt|left|links|gauche|izq|izquierd[ao]|sinistr[ao]|sx|esquerd[ao]|左|왼쪽|좌",
    "right": "r|rt|right|rechts|droite?|derech[ao]|destr[ao]|dx|direit[ao]|右|오른쪽|우",
}
_KINDS: dict[EventKind, str] = {
    "foot_off": r"(?:foot|toe|lift|take|push) ?offs?|(?:final|terminal|end|last) (?:of )?contact|to|fo|lo|tc"
    r"|(?:stance|contact) (?:end|offset)|end (?:of )?stance|swing (?:start|onset|begin)|離地|离地"
    r"|zehen ?ablosung|fuss ?abhebung|decollement|despegue|distacco|stacco",
    "foot_strike": r"(?:(?:foot|heel) ?)?strikes?|(?:foot|heel|initial|first|ground) ?contacts?|touch ?downs?"
    r"|foot ?(?:on|down|fall)|hs|fs|ic|td|hc|stance (?:start|onset|begin)|接地|触地"
    r"|(?:fersen|boden|initial|erst) ?(?:kontakt|aufsatz)|contact initial|(?:attaque|contact) (?:du )?talon"
    r"|contacto inicial|(?:contacto|apoyo|choque) del? talon|contatto iniziale|appoggio (?:del )?tallone",
    "onset": r"on ?sets?|start|begin|beginning|beg|debut|inicio",
    "end": r"end|off ?sets?|stop|finish|fin|ende",
}
# Side and kind in one word, as in LHS, RTO and ron. BTS puts an e in front.
_JOINED = re.compile(r"(?:\be ?|\b)([lr])(hs|fs|ic|td|hc|fc|sc|ec|to|fo|lo|on|off)\b")
# sc and ec are the start and the end of a cycle.
_JOINED_KINDS = {"on": "hs", "fc": "hs", "sc": "hs", "ec": "hs", "off": "to"}

# Words that may stand beside an event's name. One other word is let pass, unless it makes a remark of it.
_PLAIN_WORDS = re.compile(
    r"\d+|[a-z]|of|du|del?|events?|markers?|gait|foot|leg|side|heel|toe|cycle|stride|step|trial|rep|task"
    r"|move(?:ment)?|reach|opposite|opp|contra|contralateral"
)
_REMARKS = re.compile(
    r"no|not|non|nicht|kein\w*|pas|bad|poor|good|ok|wrong|false|miss\w*|nois\w*|art[ei]facts?|late|early|pain"
    r"|check|maybe|record\w*|file|session|electrodes?|cable|the|at|near|after|before|until|is|was|had|has"
)
_LONGEST_NAME = 4  # words


def side_in(text: str) -> Side | None:
    words = fold(text)
    sides = [side for side, names in _SIDES.items() if re.search(rf"\b(?:{names})\b", words)]
    return sides[0] if len(sides) == 1 else None


def named_event(name: str, time_s: float, context: str = "") -> Event:
    """`context` may give the side. A name that is not known gives the kind "other"."""
    kind, side = _meaning(name, context)
    return Event(kind, time_s, side, name)


@lru_cache(maxsize=1024)
def _meaning(name: str, context: str) -> tuple[EventKind, Side | None]:
    side = side_in(context)
    words = _JOINED.sub(lambda match: f"{match[1]} {_JOINED_KINDS.get(match[2], match[2])}", fold(name))
    if len(words.split()) > 2:
        words = re.sub(r"(?<=\w{3} )to(?= [^\W\d]{3})", "", words)  # "sit to stand" is no toe-off
    kinds = [kind for kind, names in _KINDS.items() if re.search(rf"\b(?:{names})\b", words)]
    own_side = side_in(words)
    if not own_side and re.search(r"\b(?:opposite|opp|contra|contralateral)\b", words):
        if side is None:
            return "other", None
        own_side = "left" if side == "right" else "right"
    return kinds[0] if kinds else "other", own_side or side


def noted_event(text: str, time_s: float, context: str = "") -> Event:
    """As `named_event`, for text that anyone may have typed: "noisy at the end" has the kind "other"."""
    event = named_event(text, time_s, context)
    if event.kind == "other":
        return event
    known = "|".join([_KINDS[event.kind], *_SIDES.values()])
    rest = re.sub(rf"\b(?:{known})\b", " ", _JOINED.sub(" ", fold(text))).split()
    rest = [word for word in rest if not _PLAIN_WORDS.fullmatch(word)]
    # "Tired, to rest" has a "to" that is no toe-off.
    vague = bool(rest) and re.search(r"\bto\b", text)
    if len(rest) > 1 or vague or any(map(_REMARKS.fullmatch, rest)) or "?" in text:
        return Event("other", time_s, None, text)
    return event


def is_sentence(event: Event) -> bool:
    return event.kind == "other" and len(event.label.split()) > _LONGEST_NAME
