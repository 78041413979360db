"""Settings of the documentation site: ``sphinx-build -W docs build/site``."""

import shutil
from pathlib import Path

import sktime_grey

project = "sktime-grey"
copyright = "the sktime-grey developers"
release = sktime_grey.__version__

extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
html_theme = "furo"
default_role = "py:obj"
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
nb_execution_mode = "off"  # the tests run them
autodoc_typehints = "none"
autodoc_inherit_docstrings = False
napoleon_custom_sections = [("Attributes", "params_style")]
strip_signature_backslash = True  # keeps the last underscore of a fitted attribute
napoleon_use_rtype = False

_MODELS = [cls.__name__ for cls in sktime_grey.all_forecasters()]
_MODELS.remove("AutoGrey")
autodoc_default_options = {
    "exclude-members": ",".join([*_MODELS, "get_test_params", "set_fit_request"])
}

# Sphinx reads nothing outside this folder.
_HERE = Path(__file__).parent
shutil.copytree(_HERE.parent / "notebooks", _HERE / "notebooks", dirs_exist_ok=True)

# A model's docstring is its page.
_PAGE = """{name}
{line}

In the equations, x(1) to x(n) is the series, z its running total, and g(k) the mean of
z(k-1) and z(k). A hat marks a model's value. :doc:`../models` lists the others.

.. currentmodule:: sktime_grey

.. autoclass:: {name}
   :members:
"""
(_HERE / "models").mkdir(exist_ok=True)
for _name in _MODELS:
    _text = _PAGE.format(name=_name, line="=" * len(_name))
    (_HERE / "models" / f"{_name}.rst").write_text(_text, encoding="utf-8")
