"""The one base forecaster, and the parts that it is made of."""
