"""What the name of a column or a file, or a comment, says about the content."""

import re
from collections.abc import Sequence

_END_PAIRS = [
    ("source", "target"),
    ("source", "destination"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("from", "to"),
    ("tail", "head"),
    *((stem + "1", stem + "2") for stem in ("node", "vertex")),
    *((stem + "a", stem + "b") for stem in ("node", "vertex")),
]
_WEIGHTS = ("weight", "weights", "edgeweight", "value", "w")
_EDGE_EXTRAS = ("type", "id", "label", "name", "key", "timeset", "timestamp", "time", "group", "")
_UNITS = "sample|row|record|serial|case|subject|patient|participant|respondent|student|customer|user|obs|observation"
_IDENTIFIER = re.compile(
    rf"|#|no|nr|index|idx|row|row ?names?|unnamed 0|level 0|[ug]uid|uid|pid|(.* )?(id|identifier)|id .*"
    rf"|({_UNITS}) ?(id|number|num|no|nr|index|#)"
)
_CATEGORIES = re.compile(
    r"\b(arm|batch|category|center|centre|class|clinic|code|condition|country|ethnicity|group|hospital|race|region"
    r"|school|site|species|status|treatment|type)\b"
)
_KONECT = re.compile(r"%\s*(sym|asym|bip)\b")


def _words(name: str) -> str:
    return " ".join(re.findall(r"[^\W_]+|#", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower()))


def _letters(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


def find_ends(names: Sequence[str]) -> tuple[int, int] | None:
    """The two columns whose names are those of an edge's ends, such as source and target."""
    stems = [re.sub(r"(?<=.)(node|vertex)?(id)?$", "", _letters(name), count=1) for name in names]
    for source, target in _END_PAIRS:
        if source in stems and target in stems:
            return stems.index(source), stems.index(target)
    return None


def find_weight(names: Sequence[str], among: Sequence[int]) -> int | None:
    return next((column for known in _WEIGHTS for column in among if _letters(names[column]) == known), None)


def describes_an_edge(name: str) -> bool:
    """Whether graph tools write a column of this name that is not a weight."""
    return _letters(name) in _EDGE_EXTRAS


def names_an_identifier(name: str) -> bool:
    return _IDENTIFIER.fullmatch(_words(name)) is not None and (not name or bool(_words(name)))


def names_a_unit(name: str) -> bool:
    """Whether a column of this name is an identifier, provided that no value in it repeats."""
    return re.fullmatch(f"{_UNITS}|key|number|code", _words(name)) is not None


def konect_structure(comments: Sequence[str]) -> str | None:
    """sym, asym or bip, if the comments are the header of a KONECT file."""
    match = _KONECT.match(comments[0]) if comments else None
    return match[1] if match else None


def says_graph(comments: Sequence[str]) -> bool:
    text = " ".join(comments)
    return bool(konect_structure(comments) or re.search(r"(?i)directed graph|nodes: *\d+\s+edges:|edge ?list", text))


def names_a_graph_file(name: str) -> bool:
    return name.endswith((".edgelist", ".edges", ".konect", ".el", ".ncol"))


def names_a_category(name: str) -> bool:
    return _CATEGORIES.search(_words(name)) is not None
