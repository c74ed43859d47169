"""Every workaround for Streamlit, and browser storage."""
