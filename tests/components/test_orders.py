"""The Orders page, without a browser."""

from models.data.shop.order_samples import sample_shop

from .running import box, open_page, press, ran


def orders_of(app):
    return app.session_state["desk-stock"]._kept["orders"][1]


def test_the_sample_takes_one_click_and_follows_the_service_level():
    app = press(open_page("orders"), "Try a made-up shop")
    usual = orders_of(app).frame["order_up_to"]
    assert orders_of(app).replay.service > 0.92
    ran(box(app, "stock-service_level").set_value("99"))
    assert (orders_of(app).frame["order_up_to"] > usual).all()


def test_the_lists_own_demand_keeps_its_unit_once_there_are_sales():
    app = open_page("orders")
    ran(
        app.file_uploader[1].upload(
            "stock.csv", b"Item,Stock,Demand,Lead time (days)\nNew,0,14,3\nTomato soup,0,14,3"
        )
    )
    ran(app.selectbox("stock-unit-column-Demand").set_value("Weeks"))
    ran(box(app, "stock-review_period").set_value("4"))
    assert orders_of(app).frame["expected_demand"].tolist() == [14, 14]
    ran(app.file_uploader[0].upload("sales.csv", sample_shop()[0]))
    new, soup = orders_of(app).frame["expected_demand"]
    assert new == 14 < 100 < soup


def test_the_next_list_with_the_same_headings_keeps_the_chosen_columns():
    app, head = open_page("orders"), b"Item,Left,Daily sales,demand_sd,lead_time,review_period\n"
    ran(app.file_uploader[1].upload("stock.csv", head + b"Tea,5,10,0,1,1"))
    ran(app.selectbox("stock-column-on_hand").set_value("Left"))
    ran(app.button("stock-change").click())
    ran(app.file_uploader[1].upload("stock.csv", head + b"Tea,8,10,0,1,1"))
    assert orders_of(app).frame["order_units"].tolist() == [12]


def test_dates_that_can_be_read_in_two_ways_are_asked_about():
    app, days = open_page("orders"), "".join(f"0{day}/05/2026,Tea,10\n" for day in range(4, 10))
    ran(
        app.file_uploader[1].upload(
            "stock.csv", b"Item,Stock,Lead time (days),Review period (days)\nTea,0,1,2"
        )
    )
    ran(app.file_uploader[0].upload("sales.csv", f"Date,Item,Qty\n{days}".encode()))
    assert orders_of(press(app, "Day first")).frame["expected_demand"].round().tolist() == [30]
