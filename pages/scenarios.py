from components.scenarios.page import scenarios_page

scenarios_page()
