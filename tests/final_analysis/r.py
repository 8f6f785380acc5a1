"""Run many scripts in one R process, since starting R and loading lme4 take longest."""

import json
import os
import shutil
import subprocess
from functools import cache

import pytest

DRIVER = r"""
for (folder in readLines(commandArgs(TRUE)[[1]])) {
  seen <- new.env()
  warned <- character()
  said <- capture.output(failure <- try(silent = TRUE, withCallingHandlers(
    source(file.path(folder, "analysis.R"), local = seen, chdir = TRUE, encoding = "UTF-8"),
    warning = function(w) {
      warned <<- c(warned, conditionMessage(w))
      invokeRestart("muffleWarning")
    }
  )))
  if (inherits(failure, "try-error")) said <- c(said, paste("ERROR", failure))
  writeLines(c(said, sprintf("WARNING %s", unique(warned))), file.path(folder, "said.txt"))
  kept <- c("individual", "spillover", "overall", "joint_p", "correlation", "lowest")
  values <- unlist(mget(kept, seen, ifnotfound = NA))
  values <- values[is.finite(values)]
  pairs <- paste(sprintf('"%s": %.15g', names(values), values), collapse = ", ")
  writeLines(paste("{", pairs, "}"), file.path(folder, "values.json"))
}
"""
ENVIRONMENT = os.environ | {"LC_ALL": "C.UTF-8", "R_ENABLE_JIT": "0"}


@cache
def has_r():
    wanted = 'c("lme4", "lmerTest", "geepack", "survival")'
    check = f"stopifnot(length(find.package({wanted}, quiet = TRUE)) == 4)"
    return bool(shutil.which("Rscript")) and not rscript("-e", check).returncode


def need_r():
    if not has_r():
        pytest.skip("R with lme4, lmerTest, geepack and survival is not installed")


def rscript(*arguments, **options):
    command = ["Rscript", *map(str, arguments)]
    options = {"env": ENVIRONMENT} | options
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=False, **options)


def run_all(folders, place):
    """Return what each folder's script said, and the numbers that it left in its variables."""
    (place / "driver.R").write_text(DRIVER)
    (place / "folders.txt").write_text("".join(f"{folder}\n" for folder in folders))
    run = rscript(place / "driver.R", place / "folders.txt")
    assert run.returncode == 0, run.stderr
    return [
        ((each / "said.txt").read_text("utf-8"), json.loads((each / "values.json").read_text()))
        for each in folders
    ]
