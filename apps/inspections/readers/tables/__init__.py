"""From a sheet to a table whose columns have roles."""
