"""Pages for the exchange with SAP PM and Maximo."""
