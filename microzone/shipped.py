"""Where the Snakefile, workflow/ and config/ lie: inside the wheel, or in the checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
ROOT = _PACKAGE / "dag" if (_PACKAGE / "dag" / "Snakefile").exists() else _PACKAGE.parent
SNAKEFILE = ROOT / "Snakefile"
PRESETS = ROOT / "config" / "presets"
PROFILES = ROOT / "workflow" / "profiles"
