"""Reports as files: HTML, PDF, XLSX, CSV and the folder that holds them."""
