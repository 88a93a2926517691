"""From a file to a `Dataset`, and into the store. Nothing here fits a model of recruitment."""
