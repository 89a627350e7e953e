"""Reads the lists of orders that SAP PM and Maximo export. It touches no database."""
