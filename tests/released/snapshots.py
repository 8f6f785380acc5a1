"""What is kept of each release, and how a later result is compared with it."""

import html
import json
import math
import re
from pathlib import Path

RELEASED = Path(__file__).parent.parent / "data" / "released"
RELEASES = {"0.1.0": RELEASED, "0.2.0": RELEASED / "0.2.0"}
# Keys that hold sentences, or that tell of the computer.
_FREE = (".notices", ".assumed", ".unchecked", ".paragraph", ".verified_with")


def kept_file(name, kind, ending):
    """Return a file that was kept for a study, which is named as "0.2.0/few_events"."""
    release, stem = name.split("/")
    return RELEASES[release] / kind / f"{stem}.{ending}"


def kept_names(kind):
    """Return the name of each study that has a file in this folder of its release."""
    files = ((r, path) for r, folder in RELEASES.items() for path in (folder / kind).iterdir())
    return sorted({f"{release}/{path.name.partition('.')[0]}" for release, path in files})


def kept_lines(file):
    """Return each line of a JSON Lines file, after its release."""
    texts = {release: (folder / file).read_text("utf-8") for release, folder in RELEASES.items()}
    return [(r, *json.loads(line)) for r, text in texts.items() for line in text.splitlines()]


def study_file(name):
    return kept_file(name, "studies", "toml")


def kept(name):
    return json.loads(kept_file(name, "results", "json").read_text("utf-8"))


def printed_numbers(markup):
    """Return each section's numbers in order, without the figures and the release's own version."""
    markup = re.sub(r"<(head|svg|pre|annotation)\b.*?</\1>", " ", markup, flags=re.S)
    parts = re.split(r'<h2 id="([^"]+)"', '<h2 id="title">' + markup)[1:]
    sections = {}
    for name, part in zip(parts[::2], parts[1::2], strict=True):
        text = html.unescape(re.sub(r"<[^>]+>", " ", "<h2" + part))
        text = re.sub(r"egoreport \d\S*", "", text)
        sections[name] = " ".join(re.findall(r"[−-]?\d+(?:[.,]\d+)*%?", text))
    return sections


def differences(old, new, path=""):
    """Yield what has changed. Keys may be added, and sentences reworded or withdrawn."""
    if path.endswith(".warnings"):
        if len(new) > len(old):
            yield f"{path}: {len(old)} warnings have become {new}"
    elif path.endswith(".notes"):
        if old and not new:
            yield f"{path}: nothing explains {old}"
    elif path.endswith(_FREE) and type(old) is type(new):
        return
    elif isinstance(old, dict) and isinstance(new, dict):
        for key in old:
            if key in new:
                yield from differences(old[key], new[key], f"{path}.{key}")
            else:
                yield f"{path}.{key} is gone"
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for position, pair in enumerate(zip(old, new, strict=True)):
            yield from differences(*pair, f"{path}.{position}")
    elif not _same(old, new, path):
        yield f"{path}: {old!r} has become {new!r}"


def _same(old, new, path):
    if type(old) is type(new) is float:
        # Results have 8 significant figures, and an optimal allocation has 5 decimals.
        margin = 1.5e-5 if path.endswith(".optimal_allocation") else 0
        return math.isclose(old, new, rel_tol=2e-7, abs_tol=margin)
    return type(old) is type(new) and old == new
