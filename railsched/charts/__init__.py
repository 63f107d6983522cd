"""One figure a file: data in, a Plotly figure out."""
