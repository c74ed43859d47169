from components.shop.prices_page import show

show()
