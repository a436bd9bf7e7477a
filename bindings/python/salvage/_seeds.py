"""`seed`, `rng` and `random_state`, as SciPy takes them."""
import numbers
from typing import Union

import numpy as np

from ._arguments import as_count
from ._errors import ArgumentError, wrong_type

Seed = Union[None, int, "np.integer", np.random.Generator, np.random.RandomState,
             np.random.SeedSequence, np.random.BitGenerator]


def drawn_seed(generator: Union[np.random.Generator, np.random.RandomState, None] = None) -> int:
    """By default from the generator that numpy.random.seed sets. A suite can hold 63 bits."""
    return int.from_bytes((np.random if generator is None else generator).bytes(8), "little") >> 1


def seed_of(**spellings: Seed) -> Union[int, None]:
    """From whichever is given. An integer is the program's seed, and a generator moves on."""
    given = {name: value for name, value in spellings.items() if value is not None}
    if len(given) > 1:
        raise ArgumentError(f"{'= and '.join(given)}= are given, and mean the same\n  keep one")
    for name, value in given.items():
        if isinstance(value, numbers.Integral):
            return as_count(f"{name}=", value)
        if isinstance(value, (np.random.Generator, np.random.RandomState)):
            return drawn_seed(value)
        if value is np.random:
            return drawn_seed()
        try:
            return drawn_seed(np.random.default_rng(value))
        except (TypeError, ValueError):
            raise wrong_type(f"{name}=", value, "an integer or a numpy.random.Generator") from None
    return None
