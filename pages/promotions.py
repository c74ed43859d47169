from components.shop.promotions_page import show

show()
