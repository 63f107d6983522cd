"""The dashboard's entry point: `streamlit run app.py`."""

from railsched.ui.frame.shell import run_app

run_app()
