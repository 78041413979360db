"""The forecasters, one module to a family. Import them from `sktime_grey`."""
