"""Bring any table to one row for each year, or for each year and spatial unit, before its columns are read.

step.py keeps some rows, has a column of names spread into columns (spreading.py), and has the rows of each year added
up (adding.py). Where nobody has said what several rows of a year are, doubts.py asks, in the words of questions.py.
"""
