"""One route for a user's product: facts, then inputs, then today's plan, theirs and the best, then advice.

Pages, lists, commands and reports all take this route, so that one product gets one answer.
"""

from ..analysis.break_evens import PriceVerdict
from .advice import Appraisal, Verdict, appraise
from .describing import Draft, describe
from .scenario import Scenario

__all__ = ["Appraisal", "Draft", "PriceVerdict", "Scenario", "Verdict", "appraise", "describe"]
