"""Seeds. Each numbered piece of a simulation has its own stream, so order and threads do not matter."""

import secrets

import numpy as np

from teachkit.engine.inputs.checks import whole_number


def check_seed(seed: int | None) -> int:
    """Return the seed, or draw one that the result can report."""
    return secrets.randbelow(1_000_000) if seed is None else whole_number("seed", seed)


def stream(seed: int, *piece: int) -> np.random.Generator:
    """Return the generator for one numbered piece of the work done under a seed."""
    return np.random.Generator(np.random.PCG64(np.random.SeedSequence(seed, spawn_key=piece)))
