"""Choose one of the arrays in a file."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace

from certkit.core.errors import InputError
from certkit.readers.coverage import not_covered
from certkit.readers.options import ReadOptions
from certkit.readers.wording import listed, quoted, shell_word

Shape = tuple[int, ...]


def choose_variable(shapes: Mapping[str, Shape], options: ReadOptions) -> ReadOptions:
    """The options, with `variable` set to the array that was asked for, or else to the only one."""
    if not shapes:
        raise InputError("The input holds no array of numbers.")
    arrays = [name for name, shape in shapes.items() if math.prod(shape) > 1] or list(shapes)
    if options.variable in shapes:
        return options
    if options.variable is None and len(arrays) == 1:
        return replace(options, variable=arrays[0])
    contents = _listing({name: shapes[name] for name in arrays})
    if options.variable is not None:
        raise InputError(f"--variable names {quoted(options.variable)}, but the input holds {contents}.")
    largest = max(arrays, key=lambda name: math.prod(shapes[name]))
    raise InputError(f"The input holds the arrays {contents}; choose one, as --variable {shell_word(largest)} does.")


def choose_nested(
    top: Mapping[str, Shape], inner: Mapping[str, Shape], options: ReadOptions
) -> tuple[ReadOptions, tuple[str, ...]]:
    """Like `choose_variable`. Smaller arrays further in, such as settings, get a warning and raise no question."""
    smaller = {name: shape for name, shape in inner.items() if math.prod(shape) > 1}
    largest = max(map(math.prod, top.values()), default=0)
    if options.variable is not None or not smaller or max(map(math.prod, smaller.values())) >= largest:
        return choose_variable({**top, **inner}, options), ()
    options = choose_variable(top, options)
    return options, (f"Read {quoted(options.variable)}, and not {_listing(smaller)}; --variable chooses another.",)


def other_arrays(names: Iterable[str], options: ReadOptions) -> tuple[str, ...]:
    """A sentence on the arrays that were not chosen."""
    return tuple(not_covered("the array", [quoted(name) for name in names if name != options.variable]))


def _listing(shapes: Mapping[str, Shape]) -> str:
    return listed((f"{quoted(name)} ({' x '.join(map(str, shape))})" for name, shape in shapes.items()), 12)
