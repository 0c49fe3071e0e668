"""Particles."""

import re

_PARTICLES = re.compile("(?:님|[이가을를은는의에와과도만]|으?로|에게|에서|이?[랑라나란]|이?라[고는])+")


def are_particles(text: str, attached: bool = True) -> bool:
    return _PARTICLES.fullmatch(text) is not None
