from components.shop.fit_page import show

show()
