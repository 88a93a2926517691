"""Download the public files that datasets/public.py lists, and build data sets from them."""
