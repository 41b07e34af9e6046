"""Earlier names of Snakemake rules, which users' command lines and profiles may still hold."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

_RENAMED = {"krige": "ground"}
_NAMES_RULES = re.compile(r"-[RUOP]|--(forcerun|until|omit-from|prioritize|allowed-rules|groups)")


def with_current_names(arguments: Sequence[str]) -> Iterator[str]:
    """For the options that choose rules, which Snakemake does not show to a Snakefile.

    >>> list(with_current_names(["-R", "join", "krige", "--until=krige", "--profile", "krige"]))
    ['-R', 'join', 'ground', '--until=ground', '--profile', 'krige']
    """
    option = ""
    for argument in arguments:
        words = argument.split("=")
        option = words[0] if argument.startswith("-") else option
        renamed = "=".join(_RENAMED.get(word, word) for word in words)
        yield renamed if _NAMES_RULES.fullmatch(option) else argument


def carry_over_resources(settings: Any) -> None:
    """Snakemake silently ignores `--set-resources` and `--set-threads` for an unknown rule."""
    resources, threads = dict(settings.overwrite_resources), dict(settings.overwrite_threads)
    for old, new in _RENAMED.items():
        if old in resources:
            resources.setdefault(new, resources[old])
        if old in threads:
            threads.setdefault(new, threads[old])
    settings.overwrite_resources, settings.overwrite_threads = resources, threads
