"""The words of a label, and the ones that mean a side or nothing at all."""

import re
import unicodedata
from contextlib import suppress
from functools import cache, lru_cache

from ..recording import Side
from .dictionary import dictionary, translations


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


_LEFT = word_set(
    "l lt lft left gauche gche li links linke linker izq izda izdo izquierda izquierdo "
    "sx sn sin sinister sinistra sinistro esq esquerda esquerdo vanster venstre vasen lewa lewy leva levy"
)
_RIGHT = word_set(
    "r rt rgt right droit droite dte re rechts rechte rechter der dcha dcho derecha derecho "
    "dx ds dex dexter dextra destra destro dir direita direito "
    "hoger høyre højre oikea prawa prawy prava pravy"
)
SIDE_WORDS: dict[str, Side] = {**dict.fromkeys(_LEFT, "left"), **dict.fromkeys(_RIGHT, "right")}
# Without a muscle beside them these are more likely to be something else: a sine, an article, a derivative.
DOUBTFUL_SIDE_WORDS = word_set("sin der re li dx sx dex sn ds dir")

_LOST_LETTER = re.compile(r"(?<![A-Za-z])([A-Za-z]+)(?:[?\u201a\ufffd]{1,2}|ï¿½)([A-Za-z]+)")

EMG_WORDS = word_set("emg semg iemg electromyography electromyogram myo")
FILLER_WORDS = EMG_WORDS | word_set(
    "ch chan channel canal canale kanal col column analog analogue ai adc input in dev device "
    "signal sig data value val var raw filtered rectified envelope env rms norm imported unnamed "
    "voltage volt volts electric potential v mv uv sensor probe electrode im mini "
    "delsys trigno avanti bagnoli noraxon ultium telemyo desktop dts cometa wave myon bts freeemg zerowire "
    "muscle muscles musculus musculo muscolo muskel m caput head pars part chef "
    "s sub subj subject "
    "de du des del della the of side leg arm "
    "rect filt mvc p np paretic nonparetic non affected unaffected involved uninvolved "
    "ipsi contra ipsilateral contralateral dominant nondominant proximal distal prox dist"
)


def plain(text: str) -> str:
    """The text without accents, in its own case."""
    decomposed = unicodedata.normalize("NFKD", text.replace("µ", "u").replace("μ", "u").replace("ß", "ss"))
    return "".join(letter for letter in decomposed if not unicodedata.combining(letter))


@cache
def _foreign_terms() -> re.Pattern[str]:
    terms = sorted(translations(), key=len, reverse=True)
    return re.compile("|".join(rf"(?<![а-я]){term}[а-я]*" if term < "ѐ" else term for term in terms), re.I)


def _translated(match: re.Match[str]) -> str:
    found = match[0].lower()
    term = max((term for term in translations() if found.startswith(term)), key=len, default="")
    return f" {translations().get(term, '')} "


@cache
def _vocabulary() -> frozenset[str]:
    return frozenset(re.findall("[a-z]+", str(dictionary()).lower()))


def _redecoded(text: str) -> str:
    """Mends accents that were read in the wrong encoding, as in "SolÃ©aire", or lost, as in "S?leo"."""
    for wrong in () if text.isascii() else ("cp1252", "latin-1", "mac-roman", "cp850"):
        with suppress(UnicodeError):
            text = text.encode(wrong).decode("utf-8")
            break
    return _LOST_LETTER.sub(_with_vowel, text)


def _with_vowel(match: re.Match[str]) -> str:
    spellings = [f"{match[1]}{vowel}{match[2]}" for vowel in "eoaiu"]
    return next((word for word in spellings if word.lower() in _vocabulary()), spellings[0])


def chunks(text: str) -> list[str]:
    """Runs of letters, in their own case."""
    text = _redecoded(text)
    if not text.isascii():
        text = _foreign_terms().sub(_translated, unicodedata.normalize("NFKC", text).replace("ё", "е"))
    text = plain(text)
    text = re.sub(r"(?<![A-Za-z])[LR]\d+", " ", text)  # L3 is a vertebra as often as a left channel
    text = re.sub(r"(?<![A-Za-z])(AD|DA)\d+", " ", text)  # a converter's input, not a deltoid
    text = re.sub(r"(?<![A-Za-z])[Mm]\.\s*(?=[A-Za-z]{6})", " ", text)  # musculus, not medial
    return re.findall(r"[^\W\d_]+", text)


def split_at_capitals(chunk: str) -> tuple[str, ...]:
    """TibAntL gives tib, ant and l."""
    return tuple(re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", chunk).lower().split())


@lru_cache(maxsize=1024)
def words(text: str) -> frozenset[str]:
    """Every word in lower case, both whole and split at its capitals."""
    return frozenset(word for chunk in chunks(text) for word in (chunk.lower(), *split_at_capitals(chunk)))


def stated_side(text: str) -> Side | None:
    """The side in text that names no muscle, such as "Left EMG 1", "ground_force_r_vy" or "LFSW"."""
    found = words(text) - DOUBTFUL_SIDE_WORDS
    if len(text.strip()) < 2:  # a table's columns may be lettered
        return None
    joined = {word[0] for word in found if re.fullmatch(r"[lr](emg|grf|fsw?|f[xyz]|heel|toe)", word)}
    sides = {SIDE_WORDS[word] for word in found | joined if word in SIDE_WORDS}
    return sides.pop() if len(sides) == 1 else None
