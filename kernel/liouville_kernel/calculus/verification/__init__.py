"""The check of an antiderivative that someone else found."""

from liouville_kernel.calculus.verification.driver import verify
from liouville_kernel.calculus.verification.judgement import Judgement, within

__all__ = ["Judgement", "verify", "within"]
