"""Two or three plain questions that lead to the model for a product."""

from collections.abc import Mapping
from dataclasses import dataclass

from ..catalog import MODELS
from ..catalog.questions import DECIDING
from ..core.model import Model
from ..core.presentation import Suits


@dataclass(frozen=True)
class Choice:
    """The questions to ask so far, each with its options, and the model once the answers leave only one."""

    questions: Mapping[str, tuple[str, ...]]
    model: Model | None = None
    why: str = ""


def _suits(model: Model) -> Suits:
    return model.presentation.suits or Suits(
        {DECIDING: model.presentation.question}, model.presentation.guide.summary
    )


def choose_model(answers: Mapping[str, str | None]) -> Choice:
    """An answer to a question that no longer applies is ignored."""
    models, asked = list(MODELS.values()), {}
    while len(models) > 1:
        question = next(text for each in models for text in _suits(each).answers if text not in asked)
        asked[question] = tuple(dict.fromkeys(_suits(each).answers[question] for each in models))
        if answers.get(question) not in asked[question]:
            return Choice(asked)
        models = [each for each in models if _suits(each).answers[question] == answers[question]]
    return Choice(asked, models[0], _suits(models[0]).why)
