from components.your_data.promotions_page import show

show()
