"""The Prices page, without a browser."""

from .running import box, open_page, press, ran


def answer(app):
    return next(x.value for x in app.markdown if "than holding" in x.value)


def test_the_sample_takes_one_click_and_a_cost_list_replaces_its_costs():
    app = press(open_page("prices"), "Try a made-up sample")
    fitted = answer(app)
    ran(app.slider("prices-substitution").set_value(0))
    assert answer(app) != fitted
    ran(box(app, "prices-substitution").set_value(""))
    assert answer(app) == fitted
    ran(app.text_input("prices-endings").set_value(".49, .99"))
    rows = app.dataframe[-1].value
    assert all(f"{x:.2f}".endswith(("49", "99")) for x in rows["Best price"][rows["Change (%)"] != 0])
    ran(app.file_uploader[-1].upload("costs.csv", b"Product,Cost\nApple juice,3\nGrapefruit juice,2"))
    assert "below the cost" in app.dataframe[-1].value.set_index("Product").loc["Apple juice", "Note"]
