"""Print pip constraints that pin what users install to its lowest allowed version."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads(Path("pyproject.toml").read_text())["project"]
extras = project["optional-dependencies"]
for requirement in project["dependencies"] + extras["plot"] + extras["dask"]:
    print(re.sub(r"(\[.*\])?>=([^,]+).*", r"==\2", requirement))
