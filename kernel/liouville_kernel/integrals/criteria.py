"""The tests that can end in a proof. Differentiation cannot check a proof, so each names its theorem.

docs/proofs.md lists their hypotheses. The search for false proofs reads `trials` to see which tests its inputs reach.
"""

from typing import Final


class Criterion:
    def __init__(self, name: str, theorem: str) -> None:
        self.name, self.theorem, self.trials, self.successes = name, theorem, 0, 0
        CRITERIA.append(self)

    def applies(self, found: bool) -> bool:
        """Passes on the result of the last test that stands between an input and this proof."""
        self.trials += 1
        self.successes += int(found)
        return found


CRITERIA: Final[list[Criterion]] = []
