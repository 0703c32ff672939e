"""What people look at: figures, maps, grid files, the workbook and the report."""
