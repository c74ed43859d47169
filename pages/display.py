from components.model_page.page import show_model_page
from models import MODELS

show_model_page(MODELS["display"])
