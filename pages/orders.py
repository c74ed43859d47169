from components.your_data.orders_page import show

show()
