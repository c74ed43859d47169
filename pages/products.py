from components.shop.products_page import show

show()
