"""In a checkout, the engine's public names. The wheel and the zip have the engine itself here."""

from engine import *  # noqa: F403
from engine import __all__  # noqa: F401
