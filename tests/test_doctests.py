"""The examples in the package's docstrings. Beside their module's own names, they may use `np` and `column`."""

import doctest
import importlib
import pkgutil

import numpy as np
import pytest

import autofret
from autofret.numerics import column


def modules_with_examples():
    names = [found.name for found in pkgutil.walk_packages(autofret.__path__, "autofret.")]
    modules = [autofret, *(importlib.import_module(name) for name in names if not name.endswith(".__main__"))]
    return [module for module in modules if any(test.examples for test in doctest.DocTestFinder().find(module))]


@pytest.mark.parametrize("module", modules_with_examples(), ids=lambda module: module.__name__)
def test_examples(module):
    failed, attempted = doctest.testmod(module, extraglobs={"np": np, "column": column}, verbose=False)
    assert attempted
    assert not failed
