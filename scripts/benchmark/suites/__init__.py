"""The suites: every module in this folder is one, under its own name. It defines

- `SUMMARY`, one line for `--help`;
- `plan(context) -> list[Job]`;
- `report(context, results) -> str`, in Markdown. `--only` and `--solvers` may have dropped jobs;
- `add_options(group)`, if it has options of its own.
"""

import importlib
import pkgutil

SUITES = {
    module.name: importlib.import_module(f"{__name__}.{module.name}")
    for module in pkgutil.iter_modules(__path__)
}
