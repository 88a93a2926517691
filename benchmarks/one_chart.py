"""The peer of start.py: a bare Dash page with one chart, served as Yearclass is."""

import socket

import waitress
from dash import Dash, dcc

if __name__ == "__main__":
    app = Dash(__name__)
    figure = {"data": [{"x": list(range(40)), "y": list(range(40))}], "layout": {"xaxis": {"title": {"text": "Year"}}}}
    app.layout = dcc.Graph(figure=figure, config={"displayModeBar": False})
    listener = socket.create_server(("127.0.0.1", 0))
    print(f"http://127.0.0.1:{listener.getsockname()[1]}", flush=True)
    waitress.serve(app.server, sockets=[listener], threads=16, _quiet=True)
