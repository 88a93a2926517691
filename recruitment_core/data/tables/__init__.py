"""Read a table from a file as people save it. Quirks of files stop here.

bytes (source) -> grids of cells (delimited, workbook) -> named columns (layout) -> numbers and years
"""
