"""The diagram of a serial's title history. Templates know this package as `diagram`."""

from publisher.web.diagram.drawing import HEIGHT, WIDTH, draw

__all__ = ["HEIGHT", "WIDTH", "draw"]
