"""The series that the source papers print. Each loader's docstring cites its source."""

from sktime_grey.datasets._printed import (
    load_data_centre_demand,
    load_data_centre_supply,
    load_data_created,
    load_gas_consumption,
    load_gdp,
    load_network_traffic,
    load_pm10,
    load_power_generation,
    load_power_intervals,
    load_wind_power,
)

__all__ = [
    "load_data_centre_demand",
    "load_data_centre_supply",
    "load_data_created",
    "load_gas_consumption",
    "load_gdp",
    "load_network_traffic",
    "load_pm10",
    "load_power_generation",
    "load_power_intervals",
    "load_wind_power",
]
