"""The Promotions page."""

import json

from .running import open_page, press


def test_the_help_for_a_gain_says_that_it_is_not_proof_of_cause():
    app = press(open_page("promotions"), "Try")
    columns = json.loads(app.tabs[0].dataframe[0].proto.columns)
    assert "not proof that the offer caused" in columns["Gain"]["help"]
