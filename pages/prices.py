from components.your_data.prices_page import show

show()
