from components.home import home_page

home_page()
