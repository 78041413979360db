"""Compiled maths: arrays in, arrays out.

A panel is one array of ``values`` plus ``offsets``: series ``i`` is
``values[offsets[i]:offsets[i + 1]]``. A *path* holds, series after series, the fitted
values and then ``horizon`` forecasts.
"""
