"""The outlook: a forecast of recruitment for any stock, judged only by how it forecasts."""
