from components.your_data.fit_page import show

show()
