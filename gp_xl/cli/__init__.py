"""The `gp-xl` command."""

from gp_xl.cli.arguments import main

__all__ = ["main"]
