"""`python -m microzone`."""

from microzone.cli import main

main()
