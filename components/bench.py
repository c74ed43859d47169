"""One visitor's state for one model's page. Widgets show it and change it; they do not own it."""

from collections import deque
from dataclasses import dataclass, replace
from typing import Any, NoReturn

import streamlit as st

from models import MODELS, InputError, Model, Result
from models.core.declarations import Inputs
from models.core.estimate import Estimate
from models.core.wording import Wording
from models.sharing.links import Link, read_link, write_link
from models.sharing.scenario import Scenario

from .navigation import just_arrived, model_page


@dataclass(frozen=True)
class Draft:
    """A fit on its way into "Describe your product", which asks for the rest."""

    estimate: Estimate
    name: str
    origin: str


class Bench:
    """`baseline` holds the inputs that the cards compare with and Reset returns to, `anchors` those
    that the sliders' ranges are built around, and `view` the page's options, which the address keeps."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.draft: Draft | None = None
        self._addresses: deque[dict[str, str]] = deque(maxlen=20)
        self._solved: dict[str, tuple[Inputs, Result]] = {}
        self._open(read_link(model, {}))

    def _open(self, link: Link) -> None:
        self.scenario, self.baseline, self.view = link.scenario, link.baseline, dict(link.view)
        self.anchors = dict(link.scenario.inputs)
        self.problems = link.problems

    def start_from(self, scenario: Scenario) -> None:
        """Replace the scenario, and compare with it from now on."""
        self._open(Link(scenario, scenario.inputs, self.view))

    def update(self, **fields: Any) -> None:
        """Change fields of the scenario, such as `held` or `current`."""
        self.scenario = replace(self.scenario, **fields)
        self.problems = ()

    def set_inputs(self, changes: Inputs, *, by_slider: bool = False) -> None:
        """A slider keeps its range while it is dragged. Any other change builds it around the new value."""
        self.update(inputs={**self.model.completed(self.scenario.inputs, changes), **changes})
        if not by_slider:
            self.anchors |= changes

    def reset(self) -> None:
        self.start_from(replace(self.scenario, inputs=self.baseline, held={}))

    def key(self, *parts: str) -> str:
        """A widget key that no other model's page uses."""
        return "-".join((self.model.id, *parts))

    @property
    def wording(self) -> Wording:
        return self.scenario.wording

    @property
    def best(self) -> Result:
        """The best plan with the held decisions. Raises `InputError` if there is none."""
        return self._solve("best", self.scenario.given)

    @property
    def baseline_best(self) -> Result | None:
        try:
            return (
                self.best if self.baseline == self.scenario.given else self._solve("baseline", self.baseline)
            )
        except InputError:
            return None

    def _solve(self, slot: str, given: Inputs) -> Result:
        solved = self._solved.get(slot)
        if solved is None or solved[0] != given:
            solved = self._solved[slot] = given, self.model.solve(**given)
        return solved[1]

    def read_address(self) -> None:
        """Open the address, unless we wrote it: a quick visitor's browser can send one that is stale."""
        parameters = st.query_params.to_dict()
        ours = list(self._addresses)[-1:] if just_arrived() else self._addresses
        if parameters and parameters not in ours:
            self._open(read_link(self.model, parameters))

    def write_address(self) -> None:
        parameters = write_link(Link(self.scenario, self.baseline, self.view))
        if parameters != st.query_params.to_dict():
            st.query_params.from_dict(parameters)
        if not self._addresses or parameters != self._addresses[-1]:
            self._addresses.append(parameters)


def bench_of(model: Model) -> Bench:
    key = f"bench-{model.id}"
    if key not in st.session_state:
        st.session_state[key] = Bench(model)
    return st.session_state[key]


def open_scenario(scenario: Scenario, **view: str) -> NoReturn:
    """Go to a scenario's page, with these view options. Not for use in a callback."""
    bench = bench_of(MODELS[scenario.model])
    bench.view = view
    bench.start_from(scenario)
    st.switch_page(model_page(scenario.model))


def open_draft(model: Model, draft: Draft) -> NoReturn:
    """Go to "Describe your product" with a fit filled in. Not for use in a callback."""
    bench = bench_of(model)
    bench.draft, bench.view = draft, {"tab": "what_if", "question": "describe"}
    st.switch_page(model_page(model.id))
