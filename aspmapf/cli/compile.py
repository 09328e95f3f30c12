"""`aspmapf compile`."""

import argparse

from aspmapf.cli.terminal import say

_NOTE = """Installing does this already. It is needed again on another kind of processor.

exit codes: 0 all is compiled and saved, 1 it is not"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _NOTE


def run(arguments: argparse.Namespace) -> int:
    from aspmapf.native import cache, kernels

    kernels.warm_up("aspmapf.search")
    saved = [cache.read(each.module, each.name) is not None for each in kernels.Kernel.all]
    say(f"{sum(saved)} of {len(saved)} searches are compiled and saved")
    return int(not all(saved))
