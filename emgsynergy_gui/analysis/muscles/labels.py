"""Every way to read one label as a muscle and a side.

"LGAS" is the left gastrocnemius in one lab and the lateral one in the next. Both readings are returned,
and the file's other labels decide between them.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import islice, product

from ..recording import Side
from .dictionary import dictionary, muscle_parts
from .words import EMG_WORDS, FILLER_WORDS, SIDE_WORDS, chunks, split_at_capitals, word_set

_SHORTEST_STEM = 3
_SURE_LENGTH = 6  # of a word that names a muscle whatever stands beside it
_MOST_PIECES = 5
_MOST_CHUNKS = 14
_MOST_COMBINATIONS = 200
_JOINABLE_SIDES = word_set("l r lt rt left right sx dx")
# Everyday words that happen to begin a muscle's name.
_NOT_A_MUSCLE_ALONE = word_set("long multi sole delta tens rect spin erect subs semi para pron sterno supin")
# Left over beside a name, these make it a different muscle: "Pronator quadratus" is not pronator teres.
_OF_ANOTHER_MUSCLE = word_set("posterior quadratus hallucis pollicis brevis tertius capitis minimi tympani")


@dataclass(frozen=True)
class LabelReading:
    muscles: tuple[str, ...]  # several when the name itself is ambiguous
    side: Side | None
    style: str  # where the side is written, which a lab keeps to; blank without a side
    cuts: int  # how often a run of letters had to be cut


@dataclass(frozen=True)
class _Phrase:
    words: tuple[str, ...]  # a code is one word in capitals
    muscles: tuple[str, ...]


@cache
def _phrases() -> tuple[_Phrase, ...]:
    found = [
        _Phrase(tuple(text.split()), tuple(muscles)) for text, muscles in dictionary()["ambiguous"].items()
    ]
    spelt_as = {other: word for word, others in dictionary()["words"].items() for other in others}
    for muscle, entry in dictionary()["muscles"].items():
        name = " ".join(spelt_as.get(word, word) for word in entry["name"].lower().split())
        texts = [*entry.get("codes", ()), *entry.get("phrases", ()), *([] if "," in name else [name])]
        found += [_Phrase(tuple(text.split()), (muscle,)) for text in texts]
    return tuple(found)


@cache
def _stems() -> dict[str, set[str]]:
    """For each piece of a label, the phrase words that it may stand for."""
    stems = defaultdict(set)
    for word in {word for phrase in _phrases() for word in phrase.words}:
        for spelling in (word, *dictionary()["words"].get(word, ())):
            shortest = len(spelling) if word.isupper() else min(_SHORTEST_STEM, len(spelling))
            for length in range(shortest, len(spelling) + 1):
                stems[spelling[:length].lower()].add(word)
    spelt_out = set(stems)
    for word in dictionary()["without_vowels"]:
        consonants = word[0] + re.sub("[aeiou]", "", word[1:])
        for length in range(_SHORTEST_STEM, len(consonants) + 1):
            if consonants[:length] not in spelt_out:
                stems[consonants[:length]].add(word)
    return dict(stems)


@lru_cache(maxsize=4096)
def _respelt(chunk: str, side_letters: str = "") -> str:
    """A long word with one slip in it, such as "Soleous", as the dictionary spells it."""
    word = chunk.lower()
    if len(word) < _SURE_LENGTH or word in _stems() or word in FILLER_WORDS or word in SIDE_WORDS:
        return chunk
    if any(_cuttings(word, side_letters, 2)):  # "SoleusR"
        return chunk
    near = [
        stem for stem in _stems() if stem[0] == word[0] and stem in _whole_words() and _one_slip(word, stem)
    ]
    return near[0] if len({frozenset(_stems()[stem]) for stem in near}) == 1 else chunk


@cache
def _whole_words() -> frozenset[str]:
    spellings = [other for others in dictionary()["words"].values() for other in others]
    words = [word for phrase in _phrases() for word in phrase.words]
    return frozenset(word for word in spellings + words if len(word) >= _SURE_LENGTH)


def _one_slip(typed: str, word: str) -> bool:
    """A letter added, left out or changed, or two letters swapped."""
    same = next(
        (i for i, (a, b) in enumerate(zip(typed, word, strict=False)) if a != b), min(len(typed), len(word))
    )
    typed, word = typed[same:], word[same:]
    return typed[1:] in (word, word[1:]) or typed == word[1:] or typed == word[1::-1] + word[2:]


def shared_noise(labels: Sequence[str]) -> frozenset[str]:
    """Unknown words that several labels carry, such as a device's or a patient's name."""
    counts = Counter(word for label in labels for word in {chunk.lower() for chunk in chunks(label)})
    shared = {word for word, count in counts.items() if count >= 3 and len(word) > 1}
    shared -= EMG_WORDS | SIDE_WORDS.keys() | _OF_ANOTHER_MUSCLE
    noise = {word for word in shared if _respelt(word) not in _stems() and not any(_cuttings(word, ""))}
    if counts["rect"] > max(2, len(labels) / 2):  # rectified, not rectus
        noise.add("rect")
    return frozenset(noise)


def _cuttings(letters: str, side_letters: str, pieces_left: int = _MOST_PIECES) -> Iterator[tuple[str, ...]]:
    """The ways to cut a run of letters into known pieces, longest first."""
    if not letters:
        yield ()
    elif pieces_left:
        for length in range(len(letters), 0, -1):
            piece = letters[:length]
            is_side = piece in _JOINABLE_SIDES or piece in tuple(side_letters)
            if is_side or piece in _stems() or piece in EMG_WORDS:
                for rest in _cuttings(letters[length:], side_letters, pieces_left - 1):
                    yield (piece, *rest)


def _ways(chunk: str, side_letters: str) -> list[tuple[tuple[str, ...], bool]]:
    """A chunk's possible pieces, and whether all of them must then be explained."""
    whole = chunk.lower()
    ways: dict[tuple[str, ...], bool] = {(whole,): False}
    if whole not in FILLER_WORDS and whole not in SIDE_WORDS:
        ways.setdefault(split_at_capitals(chunk), False)
        for cutting in sorted(islice(_cuttings(whole, side_letters), _MOST_COMBINATIONS), key=len)[:12]:
            ways.setdefault(cutting, True)
    return list(ways.items())


def _matches(pieces: list[str]) -> Iterator[tuple[_Phrase, tuple[int, ...]]]:
    """Each phrase found among the pieces, with the places of its words."""
    places = defaultdict(list)
    for place, piece in enumerate(pieces):
        for word in _stems().get(piece, ()):
            places[word].append(place)
    for phrase in _phrases() if places else ():
        if all(word in places for word in phrase.words):
            for used in product(*(places[word] for word in phrase.words)):
                first = pieces[used[0]]
                too_vague = len(first) <= _SHORTEST_STEM or first in _NOT_A_MUSCLE_ALONE
                if len(used) == 1 and too_vague and not phrase.words[0].isupper():
                    continue
                if len(set(used)) == len(used):
                    yield phrase, used


def _naming_its_group(
    phrase: _Phrase, used: tuple[int, ...], matches: list[tuple[_Phrase, tuple[int, ...]]]
) -> tuple[int, ...]:
    """The places of "Quadriceps femoris" in "Quadriceps femoris - rectus femoris"."""
    groups = [
        places
        for group, places in matches
        if len(group.muscles) == 1
        and set(phrase.muscles) <= set(muscle_parts(group.muscles[0]))
        and set(places).isdisjoint(used)
    ]
    return max(groups, key=len, default=())


def _scored(
    ways: tuple[tuple[tuple[str, ...], bool], ...], sides: dict[str, Side], strict: bool
) -> Iterator[tuple[tuple[int, int], LabelReading]]:
    """Readings of one cutting of a label; the lowest score leaves least unexplained."""
    pieces = [piece for way, _ in ways for piece in way]
    joined = [len(way) > 1 for way, _ in ways for _ in way]
    wholes = ["".join(way) for way, _ in ways for _ in way]
    required = [must for way, must in ways for _ in way]
    matches = list(_matches(pieces))
    for phrase, used in matches:
        of_group = _naming_its_group(phrase, used, matches)
        rest = [place for place in range(len(pieces)) if place not in used and place not in of_group]
        marks = [place for place in rest if pieces[place] in sides]
        spare = [place for place in rest if place not in marks and pieces[place] not in EMG_WORDS]
        unknown = [place for place in spare if pieces[place] not in FILLER_WORDS]
        if any(required[place] or pieces[place] in _OF_ANOTHER_MUSCLE for place in spare):
            continue
        if any(required[place] and min(used) < place < max(used) for place in marks):
            continue
        letters = sum(len(pieces[place]) for place in used)
        vouched = not strict and (bool(marks) or not EMG_WORDS.isdisjoint(pieces))
        if unknown and letters < _SURE_LENGTH and not vouched:
            continue
        if unknown and any(wholes[place] in _stems() for place in marks if joined[place]):
            continue  # "SOL x" is not a left "SO"
        named = {sides[pieces[place]] for place in marks}
        side, style = None, ""
        if len(named) == 1:
            (side,) = named
            style = ("joined " if joined[marks[0]] else "") + ("before" if marks[0] < min(used) else "after")
        elif any(required[place] for place in marks):
            continue
        unexplained = sum(len(pieces[place]) for place in unknown) + max(len(marks) - 1, 0)
        yield (unexplained, len(spare)), LabelReading(phrase.muscles, side, style, len(pieces) - len(ways))


@lru_cache(maxsize=4096)
def readings(
    text: str, side_letters: str = "", noise: frozenset[str] = frozenset(), *, strict: bool = False
) -> tuple[LabelReading, ...]:
    """The readings that explain most of the text.

    `side_letters` are this lab's own letters for left and right, such as "gd". Words in `noise` are passed
    over. With `strict`, for free prose, a short code counts only when no unknown word stands beside it.
    """
    sides = SIDE_WORDS | dict(zip(side_letters, (SIDE_WORDS["l"], SIDE_WORDS["r"]), strict=False))
    kept = [chunk[:48] for chunk in chunks(text) if chunk.lower() not in noise]
    options = [_ways(_respelt(chunk, side_letters), side_letters) for chunk in kept[-_MOST_CHUNKS:]]
    scored = [
        found
        for ways in islice(product(*options), _MOST_COMBINATIONS)
        for found in _scored(ways, sides, strict)
    ]
    best = min((score for score, _ in scored), default=None)
    return tuple(dict.fromkeys(reading for score, reading in scored if score == best))
