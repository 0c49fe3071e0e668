"""Tables and records: CSV, workbooks, JSON and Parquet."""
