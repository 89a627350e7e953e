"""A whole installation as one ZIP file, which either database can write and read.

`manifest.json` names the migrations that had been applied, and each table's columns, row count
and last id. `APP.MODEL.jsonl` holds a table's rows, one JSON list a line.
"""
