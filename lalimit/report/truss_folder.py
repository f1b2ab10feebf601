"""The files of a judged truss."""

import json
import os
from pathlib import Path

from lalimit.model.writer import to_toml
from lalimit.report.storage import replace_files
from lalimit.truss.result import TrussResult
from lalimit.truss.writing import toml_of

FILES = RESULT, MODEL, PAGE = "result.json", "truss.toml", "report.html"


def save_truss(result: TrussResult, folder: str | os.PathLike[str]) -> None:
    """Write the result, the model with its truss, and the report. Other files in the folder stay."""
    from lalimit.report.truss_page import truss_page

    model = to_toml(result.model.model_copy(update={"truss": None}))
    texts = {
        RESULT: json.dumps(result.to_dict(), indent=1) + "\n",
        MODEL: model + "\n" + toml_of(result.model.to_dict()["truss"]),
        PAGE: truss_page(result),
    }

    def write(draft: Path) -> None:
        for name, text in texts.items():
            (draft / name).write_text(text, encoding="utf-8", errors="replace")

    replace_files(Path(folder), write)
