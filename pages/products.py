from components.your_data.products_page import show

show()
