"""The exchange of work and orders with SAP PM and Maximo."""
