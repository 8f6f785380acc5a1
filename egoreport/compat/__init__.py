"""What house styles of releases 0.1.0 and 0.2.0 need, and nothing else uses.

``templates/`` holds release 0.2.0's templates, frozen. ``variables`` gives them their variables,
each worked out only if a template names it, and ``attributes`` the names that have since changed.
"""

from pathlib import Path

TEMPLATES = Path(__file__).resolve().parent / "templates"
