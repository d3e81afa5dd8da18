"""Entry point for `python -m`."""

from . import main

raise SystemExit(main())
