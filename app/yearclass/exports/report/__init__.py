"""The report to hand out. outline.py decides what it says, and web.py and word.py only set that in type."""
