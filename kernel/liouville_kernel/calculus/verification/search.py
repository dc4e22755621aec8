"""The search for a real point at which a claim fails."""

import random
from collections.abc import Iterator
from fractions import Fraction
from itertools import cycle, islice, product

from liouville_kernel.algebra.balls import Ball, precision
from liouville_kernel.calculus.verification.claim import Claim, Finding, Values, point_at, size_in_bits
from liouville_kernel.calculus.verification.judgement import Witness
from liouville_kernel.expressions.tree import number
from liouville_kernel.indefinite.breakpoints import Breakpoints, between

_ABSCISSAE = [n / 4096 for n in (1531, -5231, 9643, -1777, 5527, -14341, 21107, -30011, 397, 170003)]
_MAX_SETTINGS, _RANDOM_POINTS = 16, 100
_GRAINS = (1, 2, 4, 10, 100, 10**4, 10**8)
_DIGITS = 6


class Search:
    """It keeps what each point has shown."""

    def __init__(self, claim: Claim) -> None:
        self.claim = claim
        self.found: dict[Finding, list[Values]] = {finding: [] for finding in Finding}

    @property
    def confirms(self) -> bool:
        """The second check of a proof."""
        found = self.found
        return bool(found[Finding.AGREES]) and not (found[Finding.DIFFERS] or found[Finding.SINGULAR])

    def everywhere(self) -> None:
        for parameters in settings(self.claim):
            self.along(parameters)

    def along(self, parameters: Values) -> None:
        """A point between each two breakpoints, and some more."""
        claim = self.claim
        with precision(128):
            cuts = Breakpoints(claim.variable, point_at(parameters).values).of(claim.nodes)
        for x in _ABSCISSAE + between(sorted({0.0, *cuts}), _ABSCISSAE):
            if abs(x) < 1e300:
                self.look({**parameters, claim.variable: Fraction(x)})

    def far_and_wide(self) -> None:
        """For breakpoints that were not found, as those of complex arguments and of unrelated frequencies."""
        rng = random.Random(0)
        for parameters in islice(cycle(settings(self.claim)), _RANDOM_POINTS):
            self.look({**parameters, self.claim.variable: Fraction(rng.choice((1, -1)) * 10 ** rng.uniform(0, 3))})
            if self.found[Finding.DIFFERS]:
                return

    def look(self, values: Values) -> None:
        if self._is_allowed(values):
            self.found[self.claim.at(values)].append(values)

    def _is_allowed(self, values: Values) -> bool:
        return all(values[name] * sign > 0 for name, sign in self.claim.signs.items() if name in values)

    def witness(self) -> Witness | None:
        """By choice one at which the claim is real, with coordinates as simple as will do."""
        claim, failures = self.claim, self.found[Finding.DIFFERS]
        if not failures:
            return None
        values = next(filter(self._claim_is_real, failures), failures[0])
        real, names = self._claim_is_real(values), [claim.variable, *claim.parameters]
        for name in names[::-1]:
            for grain in _GRAINS:
                simpler = {**values, name: Fraction(round(values[name] * grain), grain)}
                if self._fails_around(simpler) and self._claim_is_real(simpler) == real:
                    values = simpler
                    break
        with precision(1024 + size_in_bits(values)):
            wanted, slope = _told_apart(*claim.sides(point_at(values)))
        point = {name: number(values[name].numerator, values[name].denominator) for name in names}
        return Witness(point, wanted, slope, real)

    def _fails_around(self, values: Values) -> bool:
        """Not only at an exceptional point, such as a corner, or a whole exponent of a negative base."""
        hair = Fraction(1, 2**40)
        near = [{name: v + way * hair / (k + 2) for k, (name, v) in enumerate(values.items())} for way in (1, -1)]
        if not self._is_allowed(values) or not all(values[name] for name in self.claim.parameters):
            return False
        return all(self.claim.at(each) is Finding.DIFFERS for each in (values, *near))

    def _claim_is_real(self, values: Values) -> bool:
        with precision(128 + size_in_bits(values)):
            point = point_at(values)
            point.value(self.claim.antiderivative)
            return point.real


def settings(claim: Claim) -> Iterator[Values]:
    """Values of the parameters: positive ones first, then every choice of signs if there are few, in two orders."""
    names, rng = claim.parameters, random.Random(0)
    choices = [(claim.signs[name],) if name in claim.signs else (1, -1) for name in names]
    if sum(len(choice) - 1 for choice in choices) < 4:
        patterns = list(product(*choices))
    else:
        patterns = [tuple(choice[0] for choice in choices)]
        patterns += [tuple(map(rng.choice, choices)) for _ in range(_MAX_SETTINGS // 2 - 1)]
    sizes = sorted(Fraction(rng.randrange(300, 3000) | 1, 1024) for _ in names)
    for pattern in patterns:
        yield {name: sign * size for name, sign, size in zip(names, pattern, sizes[::-1], strict=True)}
        if names:
            yield {name: sign * size * 3 for name, sign, size in zip(names, pattern, sizes, strict=True)}


def _told_apart(a: Ball, b: Ball) -> tuple[str, str]:
    """With as many digits as it takes."""
    digits = _DIGITS
    while _decimal(a, digits) == _decimal(b, digits) and digits < 400:
        digits *= 2
    return _decimal(a, digits), _decimal(b, digits)


def _decimal(value: Ball, digits: int) -> str:
    def part(x: Ball) -> str:
        mantissa, e, exponent = ("0" if x.contains(0) else x.mid().str(digits, radius=False)).partition("e")
        return str((mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa) + e + exponent)

    real, imaginary = part(value.real), part(value.imag)
    if imaginary == "0":
        return real
    imaginary = {"1": "I", "-1": "-I"}.get(imaginary, f"{imaginary}*I")
    return imaginary if real == "0" else f"{real} + {imaginary}".replace("+ -", "- ")
