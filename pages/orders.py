from components.shop.orders_page import show

show()
