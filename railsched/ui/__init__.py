"""The dashboard's state and panels. Only this package imports Streamlit."""
