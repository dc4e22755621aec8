"""The check of an antiderivative that someone else found."""

from liouville_kernel.engine.verification.driver import verify
from liouville_kernel.engine.verification.judgement import Judgement

__all__ = ["Judgement", "verify"]
